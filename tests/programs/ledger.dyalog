:Namespace Ledger
⍝ A monthly report in traditional functions.

    ⎕IO←1 ⋄ ⎕ML←1

    ∇ report←{title}Report entries;balance;rejected;month;kind;amount;totals;months
      ⍝ Each entry is a month, a kind and an amount.
      :If 0=⎕NC'title'
          title←'Ledger'
      :EndIf
      balance←0
      rejected←0
      months←{⍵[⍋⍵]}∪⊃¨entries
      totals←((≢months),2)⍴0
      :For month kind amount :In entries
          :Trap 200
              totals[months⍳month;]+←kind Post amount
          :Else
              rejected+←1
          :EndTrap
      :EndFor
      report←(⊂title),(months Rows totals),Footer
    ∇

    ∇ (in out)←kind Post amount
      ⍝ Changes the caller's balance.
      in←out←0
      :Select kind
      :CaseList 'sale' 'refund in'
          in←amount
      :Case 'purchase'
          :If amount>balance
          :OrIf amount<0
              'not covered'⎕SIGNAL 200
          :EndIf
          out←amount
      :Else
          'unknown kind'⎕SIGNAL 200
      :EndSelect
      balance+←in-out
    ∇

    ∇ rows←months Rows totals;i;names
      names←12 3⍴'JanFebMarAprMayJunJulAugSepOctNovDec'
      rows←⍬
      i←0
      :While i<≢months
          i+←1
          rows,←⊂names[months[i];],,'2F9.2'⎕FMT totals[,i;]
      :EndWhile
    ∇

    ∇ lines←Footer
      lines←,⊂'Balance',2⍕balance
      :If rejected>0
          lines,←⊂(⍕rejected),' ',(1+rejected>1)⊃'entry' 'entries'
          (⊃⌽lines),←' rejected'
      :EndIf
    ∇

:EndNamespace
