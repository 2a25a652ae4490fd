# Command TextGrid with a Sound: opens their editor.
# A phrase command often lies before 0. Praat would warn of that, and advise shifting the times.

if numberOfSelected () <> 2 or numberOfSelected ("Sound") <> 1 or numberOfSelected ("TextGrid") <> 1
    exitScript: "Select one Sound and its command TextGrid.", newline$
endif
nowarn View & Edit
