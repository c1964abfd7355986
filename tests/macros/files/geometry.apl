⍝ The length of a vector.
norm←{(dot⍨⍵)*0.5}

⍝ The scalar product.
dot←+.×

⍝ The corners of the unit square.
corners←(0 0)(0 1)(1 1)(1 0)

⍝ Applies a function two times.
twice←{⍺⍺ ⍺⍺ ⍵}

∆←{2-⍨/⍵} ⍝ Successive differences.

inverse←{
    ÷⍵
}
