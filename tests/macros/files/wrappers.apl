scale←10
:Namespace lengths
  half←{⍵÷2}
  calls←0
  :Namespace inner
    scaled←{calls+←1 ⋄ scale×half ⍵}
  :EndNamespace
:EndNamespace
:Namespace mean
  mean←+/÷≢
  middle←{half mean ⍵}
  twice←{⍺⍺ ⍺⍺ ⍵}
:EndNamespace
both←{(scaled ⍵),half twice mean ⍵}
