mean←{(+/⍵)÷}
spread←{
    high←⌈/⍵ % 2
    low←⌊/⍵+
    high-low
}
middle←{mean ⍵}
total←+/
∇r←Report x
  :If x
  r←1
∇
∇r←Twice x
  r←2×totl x
∇
