⍝ A calculator with the usual precedence, in the style of before control structures.
⍝ TEXT and POS are local to CALC, and every function below it uses them.

∇Z←CALC TEXT;POS
 TEXT←(TEXT≠' ')/TEXT
 POS←1
 Z←SUM
 →(POS>⍴TEXT)/0
 FAIL'AN OPERATOR'
∇

∇Z←PEEK
 Z←(TEXT,'$')[POS]
∇

∇Z←TAKE
 Z←PEEK
 POS←POS+1
∇

∇FAIL WANTED
 ('EXPECTED ',WANTED,' AT ',⍕POS)⎕SIGNAL 11
∇

∇Z←SUM;SIGN
 Z←PRODUCT
MORE:→(PEEK∊'+-')↓0
 SIGN←1 ¯1['+-'⍳TAKE]
 Z←Z+SIGN×PRODUCT
 →MORE
∇

∇Z←PRODUCT
 Z←FACTOR
MORE:→(PEEK='*/')/TIMES,OVER
 →0
TIMES:POS←POS+1
 Z←Z×FACTOR
 →MORE
OVER:POS←POS+1
 Z←Z÷FACTOR
 →MORE
∇

∇Z←FACTOR;DIGITS
 →(PEEK='(-')/GROUP,MINUS
 DIGITS←''
NEXT:→DONE×⍳~PEEK∊⎕D,'.'
 DIGITS←DIGITS,TAKE
 →NEXT
DONE:⍎(0=⍴DIGITS)/'FAIL''A NUMBER'''
 Z←⍎DIGITS
 →0
MINUS:POS←POS+1
 Z←-FACTOR
 →0
GROUP:POS←POS+1
 Z←SUM
 →(')'=TAKE)⍴0
 POS←POS-1
 FAIL')'
∇
