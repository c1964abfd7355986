⍝ A puzzle in the usual style: read a map, then answer two questions.
⍝
⍝ The input has two settings, an empty line, and a grid. A step onto `.` costs 1 and onto `~` costs 5.
⍝ `#` is a wall.

⎕IO ⎕ML ⎕WX←0 1 3

⍝ ---- Parsing

lines←{⊃⎕NGET ⍵ 1}
paragraphs←×∘≢¨⊆⊢
after←{(1+⍵⍳⍺)↓⍵}

⍝ 'goal 9,7' is column 9 and row 7, counted from 1.
point←{⌽¯1+⍎' 'after ⍵}

parse←{
    head grid←paragraphs lines ⍵
    from to←point¨head
    from to(↑grid)
}

⍝ ---- The grid

far←1000000
price←{1 1 1 5 far['.SG~'⍳⍵]}

⍝ The least of each cell's four neighbours.
nearest←{
    up←far⍪¯1↓⍵
    down←(1↓⍵)⍪far
    left←far,0 ¯1↓⍵
    right←(0 1↓⍵),far
    ⊃⌊/up down left right
}

⍝ The cost of getting from ⍺ to each cell, for the prices ⍵.
flood←{
    prices←⍵
    start←0@(⊂⍺)⊢(⍴prices)⍴far
    {⍵⌊prices+nearest ⍵}⍣≡start
}

⍝ ---- The answers

⍝ The cheapest way to the goal.
part1←{
    from to grid←parse ⍵
    to⌷from flood price grid
}

⍝ How many cells can be reached with dry feet, and the most steps that one of them takes.
part2←{
    from _ grid←parse ⍵
    steps←,from flood price'#'@('~'∘=)grid
    reached←steps/⍨steps<far
    (≢,⌈/)reached
}
