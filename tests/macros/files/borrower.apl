'scale' ⎕CY 'toolbox'
helper←'mine'
longest←{⌈/measure¨⍵}
