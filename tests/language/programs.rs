//! Whole programs, with answers that are well known or that plain Rust works out.

use apl_runtime::prelude::*;

#[test]
fn sudoku() -> Result<()> {
    let solve = apl!(
        "⎕IO←0
        rows←,⍉9 9⍴⍳9
        columns←81⍴⍳9
        blocks←(3×⌊rows÷3)+⌊columns÷3
        same←∘.=⍨
        peers←(same rows)∨(same columns)∨same blocks
        options←{                       ⍝ The digits that cell ⍵ of grid ⍺ can take.
            (1+⍳9)~peers[⍵;]/⍺
        }
        search←{                        ⍝ Every completion of grid ⍵.
            grid←⍵
            open←⍸grid=0
            0=≢open:,⊂grid
            choices←grid∘options¨open
            best←⊃⍋≢¨choices
            digits←best⊃choices
            0=≢digits:⍬
            put←{⍵@(best⊃open)⊢grid}
            ⊃,/∇¨put¨digits
        }
        {⎕D[↑search 10|⎕D⍳⍵]}"
    );
    let puzzle = "53..7....6..195....98....6.8...6...34..8.3..17...2...6.6....28....419..5....8..79";
    let answer = "534678912672195348198342567859761423426853791713924856961537284287419635345286179";
    assert_eq!(solve.monadic(puzzle)?.to_string(), answer);
    assert_eq!(solve.monadic(puzzle.replacen('.', "1", 1))?.shape()[0], 0);
    Ok(())
}

#[test]
fn shortest_paths() -> Result<()> {
    const NODES: usize = 12;
    let edges: Vec<[usize; 3]> = (0..40).map(|n| [n % NODES, (n * n + n / 5 + 1) % NODES, 1 + n * 7 % 19]).collect();
    let mut expected = vec![9999; NODES];
    expected[0] = 0;
    for &[from, to, cost] in edges.iter().cycle().take(NODES * edges.len()) {
        expected[to] = expected[to].min(expected[from] + cost);
    }
    let (dijkstra, min_plus): (Vec<usize>, Vec<usize>) = apl!(
        "far←9999
        weights←{
            from to cost←↓⍉⍵
            table←⍺ ⍺⍴far
            table[1+from,¨to]⌊←cost
            (1 1⍉table)←0
            table
        }
        dijkstra←{
            table←⍺
            visit←{                     ⍝ ⍺: the open nodes. ⍵: the distances so far.
                0=≢⍺:⍵
                near←⍺[⊃⍋⍵[⍺]]
                (⍺~near)∇ ⍵⌊⍵[near]+table[near;]
            }
            nodes←⍳≢table
            nodes visit far×nodes≠⍵
        }
        closure←⌊.+⍨⍣≡
        graph←count weights↑edges
        (graph dijkstra 1)(1⌷closure graph)",
        count = NODES,
        edges = edges.iter().map(|edge| edge.to_vec()).collect::<Vec<_>>(),
    )?
    .to()?;
    assert_eq!(dijkstra, expected);
    assert_eq!(min_plus, expected);
    Ok(())
}

#[test]
fn calculator() -> Result<()> {
    let evaluate = apl!(
        "lex←{
            text←⍵~' '
            digit←text∊⎕D
            words←(~digit∧0,¯1↓digit)⊂text
            {(⊃⍵)∊⎕D:10⊥¯1+⎕D⍳⍵ ⋄ ⊃⍵}¨words
        }
        apply←{
            a b←⍵
            ('+-*/'⍳⍺)⊃(a+b)(a-b)(a×b)(a÷b+b=0)
        }
        chain←{                         ⍝ What ⍺⍺ parses, joined from the left by the signs ⍵⍵.
            ⍺←⍬
            value rest←⍺⍺ ⍵
            total←value{0=≢⍵:⍺ ⋄ (2⊃⍵)apply(⊃⍵)⍺}⍺
            ~(⊃rest)∊⍵⍵:total rest
            (total,⊃rest)∇ 1↓rest
        }
        atom←{
            '-'≡⊃⍵:-@1 ∇ 1↓⍵
            '('≡⊃⍵:close sum 1↓⍵
            0≡⊃0⍴⍵:(⊃⍵)(1↓⍵)
            'a number is missing'⎕SIGNAL 2
        }
        close←{
            value rest←⍵
            ')'≢⊃rest:'a parenthesis is open'⎕SIGNAL 2
            value(1↓rest)
        }
        product←atom chain'*/'
        sum←product chain'+-'
        {⊃sum(lex ⍵),'$'}"
    );
    for (text, value) in [("2+3*4", 14.0), ("100 - 20 - 3", 77.0), ("-(1+2)*(10-4)/4", -4.5), ("((7))", 7.0)] {
        assert_eq!(evaluate.monadic(text)?.to::<f64>()?, value, "{text}");
    }
    for (text, message) in [("(1+2", "a parenthesis is open"), ("1+*2", "a number is missing")] {
        assert!(evaluate.monadic(text).unwrap_err().to_string().contains(message), "{text}");
    }
    Ok(())
}

#[test]
fn queens() -> Result<()> {
    let counts = apl!(
        "safe←{                         ⍝ The columns of ⍺ that the queens ⍵ leave for the next row.
            distance←⌽⍳≢⍵
            (⍳⍺)~⍵,(⍵+distance),⍵-distance
        }
        depthFirst←{
            ⍺←⍬
            ⍵=≢⍺:1
            next←⍵ safe ⍺
            0=≢next:0
            +/(⍺∘,¨next)∇¨⍵
        }
        breadthFirst←{
            size←⍵
            grow←{
                0=≢⍵:⍵
                ⊃,/{(⊂⍵),¨size safe ⍵}¨⍵
            }
            ≢grow⍣size,⊂⍬
        }
        ↑(depthFirst¨⍳8)(breadthFirst¨⍳8)"
    )?;
    assert_eq!(counts.to_string(), "1 0 0 2 10 4 40 92\n1 0 0 2 10 4 40 92");
    Ok(())
}

#[test]
fn long_multiplication() -> Result<()> {
    let factorial = apl!(
        "base←10000
        carry←{
            high low←↓0 base⊤⍵
            ∧/high=0:low
            ∇(high,0)+0,low
        }
        trim←{(-1⌈+/∨\\⍵≠0)↑⍵}
        times←{
            partial←(⍺∘.×⍵),(≢⍺)(¯1+≢⍺)⍴0
            trim carry+⌿(1-⍳≢⍺)⌽partial
        }
        product←{
            1=≢⍵:,⍵
            half←⌊2÷⍨≢⍵
            (∇ half↑⍵)times ∇ half↓⍵
        }
        text←{
            digits←,⍉10 10 10 10⊤⍵
            ⎕D[1+trim digits]
        }
        text∘product∘⍳"
    );
    assert_eq!(factorial.monadic(34)?.to_string(), (1..=34).product::<u128>().to_string());
    assert_eq!(factorial.monadic(100)?.to_string().bytes().map(|digit| u32::from(digit - b'0')).sum::<u32>(), 648);
    Ok(())
}
