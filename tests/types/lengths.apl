⍝ The greatest norm of some vectors.
longest←{⌈/norm¨⍵}
