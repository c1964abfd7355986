⎕PP←10 ⋄ :Namespace Wrapped
(⎕IO ⎕ML ⎕WX)←1 1 3
outer←{#.Wrapped.inner ⍵}
inner←{
    ÷⍵
}
∇r←Run x;i
:For i :In x
    r←1+outer i
:EndFor
∇
:EndNamespace
