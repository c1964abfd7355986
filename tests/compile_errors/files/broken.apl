double←{2×⍵}

mean←{(+/⍵÷≢⍵}
