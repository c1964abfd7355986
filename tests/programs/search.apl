⍝ Searching, with dfns and operators of one's own.

⍝ ---- General operators

while←{⍵⍵ ⍵:∇ ⍺⍺ ⍵ ⋄ ⍵}
keep←{(⍺⍺¨⍵)/⍵}
fold←{⊃⍺⍺⍨/(⌽⍵),⊂⍺}
else←{⍺←⊢ ⋄ 0::⍺ ⍵⍵ ⍵ ⋄ ⍺ ⍺⍺ ⍵}

⍝ Every complete state under ⍵. ⍺⍺ gives a state's successors, and ⍵⍵ says whether it is complete.
solutions←{
    ⍵⍵ ⍵:,⊂⍵
    next←⍺⍺ ⍵
    0=≢next:⍬
    ⊃,/∇¨next
}

⍝ ---- Queens

⍝ The columns of the next row that the queens ⍵ leave free, on a board of side ⍺.
free←{
    distance←⌽⍳≢⍵
    (⍳⍺)~⍵,(⍵+distance),⍵-distance
}

queens←{
    side←⍵
    grow←{(⊂⍵),¨side free ⍵}
    grow solutions{side=≢⍵}⍬
}

⍝ ---- Change

⍝ The ways to make the amount ⍵ from the coins ⍺, remembering each part that has been solved.
ways←{
    coins←⍺
    known←((≢coins),⍵)⍴¯1
    count←{
        ⍵=0:1
        (⍵<0)∨⍺=0:0
        0≤known[⍺;⍵]:known[⍺;⍵]
        known[⍺;⍵]←total←((⍺-1)∇ ⍵)+⍺ ∇ ⍵-⍺⊃coins
        total
    }
    (≢coins)count ⍵
}

⍝ ---- Small uses of the operators

collatz←{⍵,(1+2|n)⊃(n÷2)(1+3×n←⊃⌽⍵)}while{1≠⊃⌽⍵}∘,
primes←{{2=+/0=(⍳⍵)|⍵}keep⍳⍵}
digits←{0{⍵+10×⍺}fold ⍵}
ratio←÷else{0}
