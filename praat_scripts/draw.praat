# Command TextGrid, with or without a Sound, Pitch or PitchTier: the classic figure.

form Draw Fujisaki commands
    real left_Time_range_(s) 0.0
    real right_Time_range_(s) 0.0 (= all)
    real left_Frequency_range_(Hz) 0.0
    real right_Frequency_range_(Hz) 0.0 (= auto)
    boolean Garnish 1
    sentence More_options
endform

@begin: "draw", more_options$
@number: "start_time", left_Time_range
@number: "end_time", right_Time_range
@number: "lowest_hz", left_Frequency_range
@number: "highest_hz", right_Frequency_range
@run
@show: 0, garnish
@finish

include common.praat
include picture.praat
