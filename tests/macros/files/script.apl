⍝ A script as Dyalog's editor saves it, which also uses one name for two things.
_←⍬
_,←⊂'one'
_,←⊂'two'
words←_
⎕ex '_'

step←⌽
turn←{step¨⍵}
turned←turn words
step←2

:For word :In words
    last←word
:EndFor

∇ r←Twice x
  _←x
  r←Apply _
∇

∇ r←Apply x
  r←helper¨x
∇

∇ r←Through x;helper
  helper←step∘×
  r←Twice x
∇
