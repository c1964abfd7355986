⎕IO←0
step←10
helper←{⍵×step}
scale←{helper ⍵}
places←⍳∘≢
∇r←Twice x
r←x,x
∇
