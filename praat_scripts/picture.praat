# Draws the figure that Python has laid out between 0 and 1, and plays the sounds that came with it.
# A figure is three PitchTiers (measured F0, phrase component, model) and a Table of shapes.

procedure show: .erase, .garnish
    if .erase and size (made#) > 0
        Erase all
    endif
    for .i to size (made#)
        selectObject: made# [.i]
        .kind$ = extractWord$ (selected$ (), "")
        if .kind$ = "Table"
            @figure: made# [.i - 3], made# [.i - 2], made# [.i - 1], made# [.i], .garnish
        elsif .kind$ = "Sound"
            nocheck asynchronous Play
        endif
    endfor
    @discard: made#
    made# = zero# (0)
endproc

procedure figure: .measured, .phrase, .model, .shapes, .garnish
    .from = object [.shapes, 1, "x1"]
    .to = object [.shapes, 1, "x2"]
    Solid line
    Line width: 1
    Grey
    selectObject: .measured
    Draw: .from, .to, 0, 1, "no", "speckles"
    Blue
    selectObject: .phrase
    Draw: .from, .to, 0, 1, "no", "lines"
    Red
    Line width: 2
    selectObject: .model
    Draw: .from, .to, 0, 1, "no", "lines"
    Black
    Line width: 1
    Axes: .from, .to, 0, 1
    for .row from 2 to object [.shapes].nrow
        .shape$ = object$ [.shapes, .row, "shape"]
        .text$ = object$ [.shapes, .row, "text"]
        .x1 = object [.shapes, .row, "x1"]
        .y1 = object [.shapes, .row, "y1"]
        .x2 = object [.shapes, .row, "x2"]
        .y2 = object [.shapes, .row, "y2"]
        if .shape$ = "line"
            Draw line: .x1, .y1, .x2, .y2
        elsif .shape$ = "dotted"
            Dotted line
            Draw line: .x1, .y1, .x2, .y2
            Solid line
        elsif .shape$ = "impulse"
            Blue
            Draw arrow: .x1, .y1, .x2, .y2
            Black
        elsif .shape$ = "step"
            Paint rectangle: "{1, 0.8, 0.8}", .x1, .x2, .y1, .y2
            Draw rectangle: .x1, .x2, .y1, .y2
        elsif .shape$ = "label"
            Text: .x1, "centre", .y1, "half", .text$
        elsif .garnish and .shape$ = "mark"
            One mark left: .y1, "no", "yes", "no", .text$
        elsif .garnish and .shape$ = "name"
            One mark right: .y1, "no", "no", "no", .text$
        elsif .garnish and .shape$ = "time"
            One mark bottom: .x1, "no", "yes", "no", .text$
        elsif .garnish and .shape$ = "title"
            Text top: "no", .text$
        endif
    endfor
    if .garnish
        Draw inner box
        Text bottom: "yes", "Time (s)"
    endif
endproc
