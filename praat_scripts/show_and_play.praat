# Command TextGrid with a Sound: draws and plays the contour of the commands, and gives its error.

form Show and play Fujisaki contour
    boolean Erase_first 1
    boolean Play 1
    sentence More_options
endform

@begin: "show", more_options$
@number: "play", play
@run
@show: erase_first, 1
@finish

include common.praat
include picture.praat
