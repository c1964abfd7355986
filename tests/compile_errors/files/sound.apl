double←{2×⍵}
