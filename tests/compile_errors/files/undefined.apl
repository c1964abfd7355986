area←{⍵×height}
small←1e-3
