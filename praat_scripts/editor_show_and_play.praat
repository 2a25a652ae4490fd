# In the editor of a command TextGrid: as show_and_play.praat, for the visible part.

form Show and play Fujisaki contour
    boolean Erase_first 1
    boolean Play 1
    sentence More_options
endform

@takeFromEditor: 0
@begin: "show", more_options$
@number: "play", play
@number: "start_time", extractNumber (takeFromEditor.info$, "Window start:")
@number: "end_time", extractNumber (takeFromEditor.info$, "Window end:")
@run
@show: erase_first, 1
@leaveEditor
@finish

include common.praat
include editor.praat
include picture.praat
