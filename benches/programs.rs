//! Whole programs, each through `apl!` and as one would write it in Rust. Before it is timed, each APL result is
//! checked against Rust's.

mod support;

use apl_runtime::{Array, Result, apl};
use divan::{Bencher, black_box};
use std::sync::LazyLock;
use support::assert_close;

const LEN: usize = 60_000;

struct Data {
    /// Floats below 1.
    x: Vec<f64>,
    /// Integers below 1,000,000.
    i: Vec<i32>,
    /// Throws of a die.
    d: Vec<i32>,
    /// Integers below 1000.
    k: Vec<i32>,
    /// Letters and spaces.
    t: String,
}

static DATA: LazyLock<Data> = LazyLock::new(|| {
    let mut rng = fastrand::Rng::with_seed(1);
    Data {
        x: (0..LEN).map(|_| rng.f64()).collect(),
        i: (0..LEN).map(|_| rng.i32(0..1_000_000)).collect(),
        d: (0..LEN).map(|_| rng.i32(1..=6)).collect(),
        k: (0..LEN).map(|_| rng.i32(0..1000)).collect(),
        t: (0..LEN).map(|_| if rng.u8(..6) == 0 { ' ' } else { rng.lowercase() }).collect(),
    }
});

/// Times the `in_apl` and `in_rust` of a module, on these fields of the data.
macro_rules! compare {
    ($($input:ident),*) => {
        #[divan::bench]
        fn apl(bencher: Bencher<'_, '_>) {
            $(let $input = Array::from(&DATA.$input[..]);)*
            let run = || in_apl($(&$input),*).expect("the program runs");
            assert_close(run(), in_rust($(&DATA.$input),*));
            bencher.bench(run);
        }

        #[divan::bench]
        fn rust(bencher: Bencher<'_, '_>) {
            bencher.bench(|| in_rust($(black_box(&DATA.$input)),*));
        }
    };
}

/// Backtracking, on a puzzle and its half turn.
mod sudoku {
    use super::*;

    compare!();

    fn in_apl() -> Result<Array> {
        apl!(
            r"
            cell←¯1+⍳81 ⋄ row←⌊cell÷9 ⋄ col←9|cell ⋄ box←(3×⌊row÷3)+⌊col÷3
            peers←⍸¨↓(row∘.=row)∨(col∘.=col)∨box∘.=box
            solve←{
              board←⍵ ⋄ at←board⍳0
              at>81:board
              try←{
                0=≢⍵:⍬
                found←solve(⊃⍵)@at⊢board
                0<≢found:found
                ∇ 1↓⍵
              }
              try(⍳9)~board[at⊃peers]
            }
            clues←¯1+⎕D⍳'530070000600195000098000060800060003400803001700020006060000280000419005000080079'
            (solve clues),solve⌽clues
            "
        )
    }

    fn in_rust() -> Vec<u8> {
        fn solve(board: &mut [u8], peers: &[Vec<usize>]) -> bool {
            let Some(at) = board.iter().position(|&digit| digit == 0) else { return true };
            let taken = peers[at].iter().fold(0u16, |taken, &peer| taken | 1 << board[peer]);
            for digit in (1..=9).filter(|digit| taken >> digit & 1 == 0) {
                board[at] = digit;
                if solve(board, peers) {
                    return true;
                }
            }
            board[at] = 0;
            false
        }
        let sees = |a: usize, b: usize| a / 9 == b / 9 || a % 9 == b % 9 || (a / 27, a % 9 / 3) == (b / 27, b % 9 / 3);
        let peers: Vec<Vec<usize>> = (0..81).map(|a| (0..81).filter(|&b| sees(a, b)).collect()).collect();
        let clues = black_box("530070000600195000098000060800060003400803001700020006060000280000419005000080079");
        let mut boards: Vec<u8> = clues.bytes().chain(clues.bytes().rev()).map(|digit| digit - b'0').collect();
        for board in boards.chunks_mut(81) {
            solve(board, &peers);
        }
        boards
    }
}

/// Dijkstra's search from each of 120 towns.
mod shortest_paths {
    use super::*;

    compare!(k);

    fn in_apl(k: &Array) -> Result<Array> {
        apl!(
            r"
            ∇ dist←cost From start;done;near;open
              dist←(≢cost)⍴1000000 ⋄ dist[start]←0
              done←(≢cost)⍴0
              :While 0∊done
                open←dist+done×2000000
                near←open⍳⌊/open
                done[near]←1
                dist⌊←dist[near]+cost[near;]
              :EndWhile
            ∇
            roads←1+120 120⍴k
            {+/roads From ⍵}¨⍳120
            "
        )
    }

    fn in_rust(k: &[i32]) -> Vec<i32> {
        let total_from = |start: usize| {
            let (mut dist, mut done) = ([1_000_000; 120], [false; 120]);
            dist[start] = 0;
            while let Some(near) = (0..120).filter(|&town| !done[town]).min_by_key(|&town| dist[town]) {
                done[near] = true;
                let so_far = dist[near];
                for (best, road) in dist.iter_mut().zip(&k[120 * near..]) {
                    *best = (so_far + 1 + road).min(*best);
                }
            }
            dist.iter().sum::<i32>()
        };
        (0..120).map(total_from).collect::<Vec<i32>>()
    }
}

/// The depth of each key in an unbalanced binary tree.
mod search_tree {
    use super::*;

    compare!(i);

    fn in_apl(i: &Array) -> Result<Array> {
        apl!(
            r"
            insert←{
              0=≢⍵:⍺ ⍬ ⍬
              key left right←⍵
              ⍺<key:key(⍺ ∇ left)right
              key left(⍺ ∇ right)
            }
            depths←{
              0=≢⍵:⍬
              key left right←⍵
              ((⍺+1)∇ left),⍺,(⍺+1)∇ right
            }
            1 depths⊃insert/(⌽8000↑i),⊂⍬
            "
        )
    }

    fn in_rust(i: &[i32]) -> Vec<i32> {
        struct Node {
            key: i32,
            sides: [Option<Box<Node>>; 2],
        }
        fn walk(tree: &Option<Box<Node>>, depth: i32, depths: &mut Vec<i32>) {
            let Some(node) = tree else { return };
            walk(&node.sides[0], depth + 1, depths);
            depths.push(depth);
            walk(&node.sides[1], depth + 1, depths);
        }
        let mut root: Option<Box<Node>> = None;
        for &key in &i[..8000] {
            let mut place = &mut root;
            while let Some(node) = place {
                place = &mut node.sides[usize::from(key >= node.key)];
            }
            *place = Some(Box::new(Node { key, sides: [None, None] }));
        }
        let mut depths = Vec::new();
        walk(&root, 1, &mut depths);
        depths
    }
}

/// Recursive descent over sums and products, modulo 10007.
mod calculator {
    use super::*;

    compare!(d);

    fn in_apl(d: &Array) -> Result<Array> {
        apl!(
            r"
            terms←'7+' '(3+4)*' '2*(9+5*8)+' '6*' '((1+2)*(3+4)+5)*' '8+'
            text←(∊terms[12000↑d]),'1.'
            at←1
            next←{at+←1 ⋄ text[at-1]}
            factor←{
              c←next ⍬
              c≠'(':¯1+⎕D⍳c
              value←sum 0
              value⊣next ⍬
            }
            product←{
              value←10007|⍵×factor ⍬
              text[at]≠'*':value
              at+←1
              ∇ value
            }
            sum←{
              value←10007|⍵+product 1
              text[at]≠'+':value
              at+←1
              ∇ value
            }
            sum 0
            "
        )
    }

    fn in_rust(d: &[i32]) -> [i32; 1] {
        type Text<'a> = std::iter::Peekable<std::str::Bytes<'a>>;
        fn factor(text: &mut Text<'_>) -> i32 {
            match text.next() {
                Some(digit @ b'0'..=b'9') => i32::from(digit - b'0'),
                _ => {
                    let value = sum(text);
                    text.next();
                    value
                }
            }
        }
        fn product(text: &mut Text<'_>) -> i32 {
            let mut value = factor(text);
            while text.next_if_eq(&b'*').is_some() {
                value = value * factor(text) % 10007;
            }
            value
        }
        fn sum(text: &mut Text<'_>) -> i32 {
            let mut value = product(text);
            while text.next_if_eq(&b'+').is_some() {
                value = (value + product(text)) % 10007;
            }
            value
        }
        let terms = ["7+", "(3+4)*", "2*(9+5*8)+", "6*", "((1+2)*(3+4)+5)*", "8+"];
        let text: String = d[..12000].iter().map(|&throw| terms[throw as usize - 1]).chain(["1."]).collect();
        [sum(&mut text.bytes().peekable())]
    }
}

/// Elimination with pivots, on 2000 matrices of 5 by 5.
mod determinants {
    use super::*;

    compare!(x);

    fn in_apl(x: &Array) -> Result<Array> {
        apl!(
            r"
            det←{
              1=≢⍵:⊃⍵
              p←⊃⍒|⍵[;1]
              top←⍵[p;] ⋄ rest←(p≠⍳≢⍵)⌿⍵
              (¯1*p-1)×(⊃top)×∇ 0 1↓rest-rest[;1]∘.×top÷⊃top
            }
            det⍤2⊢2000 5 5⍴x
            "
        )
    }

    fn in_rust(x: &[f64]) -> Vec<f64> {
        let determinant = |items: &[f64]| {
            let mut rows: [[f64; 5]; 5] = std::array::from_fn(|r| std::array::from_fn(|c| items[5 * r + c]));
            let mut product = 1.0;
            for c in 0..5 {
                let pivot = (c..5).fold(c, |best, r| if rows[r][c].abs() > rows[best][c].abs() { r } else { best });
                rows.swap(c, pivot);
                let top = rows[c];
                product *= if pivot == c { top[c] } else { -top[c] };
                for row in &mut rows[c + 1..] {
                    let factor = row[c] / top[c];
                    row.iter_mut().zip(top).for_each(|(item, above)| *item -= factor * above);
                }
            }
            product
        };
        x[..50_000].chunks(25).map(determinant).collect::<Vec<f64>>()
    }
}

/// Tracks position, speed and acceleration from positions alone.
mod kalman_filter {
    use super::*;

    compare!(x);

    fn in_apl(x: &Array) -> Result<Array> {
        apl!(
            r"
            unit←∘.=⍨⍳3
            move←3 3⍴1 0.1 0.005 0 1 0.1 0 0 1
            update←{
              state cover←⍵
              state←move+.×state
              cover←(0.01×unit)+move+.×cover+.×⍉move
              gain←cover[;1]÷0.5+cover[1;1]
              (state+gain×⍺-⊃state)(cover-gain∘.×cover[1;])
            }
            ∊⊃update/(⌽+\5000↑x),⊂(0 0 0)unit
            "
        )
    }

    fn in_rust(x: &[f64]) -> Vec<f64> {
        use std::array::from_fn;
        let dot = |a: [f64; 3], b: [f64; 3]| a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
        let step = black_box([[1.0, 0.1, 0.005], [0.0, 1.0, 0.1], [0.0, 0.0, 1.0]]);
        let unit: [[f64; 3]; 3] = from_fn(|r| from_fn(|c| f64::from(r == c)));
        let (mut state, mut cover, mut seen) = ([0.0; 3], unit, 0.0);
        for stride in &x[..5000] {
            seen += stride;
            state = step.map(|row| dot(row, state));
            let columns = step.map(|row| cover.map(|own| dot(own, row)));
            cover = from_fn(|r| from_fn(|c| 0.01 * unit[r][c] + dot(step[r], columns[c])));
            let gain = cover.map(|row| row[0] / (0.5 + cover[0][0]));
            state = from_fn(|r| state[r] + gain[r] * (seen - state[0]));
            cover = from_fn(|r| from_fn(|c| cover[r][c] - gain[r] * cover[0][c]));
        }
        [&state, cover.as_flattened()].concat()
    }
}

/// The cheapest order in which to multiply 150 matrices.
mod matrix_chain {
    use super::*;

    compare!(k);

    fn in_apl(k: &Array) -> Result<Array> {
        apl!(
            r"
            ⎕IO←0
            n←150 ⋄ dims←1+50|(n+1)↑k
            cost←n n⍴0
            fill←{
              from←⍵ ⋄ to←⍵+⍺ ⋄ cuts←from+⍳⍺
              cost[from;to]←⌊/cost[from;cuts]+cost[cuts+1;to]+dims[cuts+1]×dims[from]×dims[to+1]
              0
            }
            _←{⍵ fill¨⍳n-⍵}¨1↓⍳n
            cost[0;]
            "
        )
    }

    fn in_rust(k: &[i32]) -> Vec<i32> {
        let n = 150;
        let dims: Vec<i32> = k[..=n].iter().map(|size| 1 + size % 50).collect();
        let mut cost = vec![vec![0; n]; n];
        for span in 1..n {
            for from in 0..n - span {
                let to = from + span;
                let cut_at =
                    |cut: usize| cost[from][cut] + cost[cut + 1][to] + dims[cut + 1] * dims[from] * dims[to + 1];
                cost[from][to] = (from..to).map(cut_at).fold(i32::MAX, i32::min);
            }
        }
        cost.swap_remove(0)
    }
}

/// Four tellers, and customers who leave if the wait is long.
mod bank_queue {
    use super::*;

    compare!(d, k);

    fn in_apl(d: &Array, k: &Array) -> Result<Array> {
        apl!(
            r"
            ∇ report←gaps Serve jobs;free;now;n;teller;wait;waited;longest;lost
              free←4⍴0 ⋄ now←waited←longest←lost←0
              :For n :In ⍳≢jobs
                now+←gaps[n]
                teller←free⍳⌊/free
                wait←0⌈free[teller]-now
                :If wait>20
                  lost+←1
                :Else
                  free[teller]←now+wait+jobs[n]
                  waited+←wait ⋄ longest⌈←wait
                :EndIf
              :EndFor
              report←waited,longest,lost,free
            ∇
            (60000↑d)Serve 1+27|60000↑k
            "
        )
    }

    fn in_rust(d: &[i32], k: &[i32]) -> Vec<i32> {
        let mut free = [0; 4];
        let (mut now, mut waited, mut longest, mut lost) = (0, 0, 0, 0);
        for (gap, job) in d.iter().zip(k).take(60_000) {
            now += gap;
            let teller = (1..4).fold(0, |best, other| if free[other] < free[best] { other } else { best });
            let wait = (free[teller] - now).max(0);
            if wait > 20 {
                lost += 1;
            } else {
                free[teller] = now + wait + 1 + job % 27;
                waited += wait;
                longest = wait.max(longest);
            }
        }
        [&[waited, longest, lost][..], &free].concat()
    }
}

/// The Burrows-Wheeler transform, and then move-to-front coding.
mod block_sorting {
    use super::*;

    compare!(t);

    fn in_apl(t: &Array) -> Result<Array> {
        apl!(
            r"
            rotations←{(¯1+⍳≢⍵)⌽(2⍴≢⍵)⍴⍵}
            transform←{m←rotations ⍵ ⋄ m[⍋m;≢⍵]}
            encode←{
              table←' abcdefghijklmnopqrstuvwxyz'
              {place←table⍳⍵ ⋄ table⊢←⍵,table~⍵ ⋄ place}¨⍵
            }
            ∊(encode transform)¨↓600 48⍴t
            "
        )
    }

    fn in_rust(t: &str) -> Vec<u8> {
        let mut codes: Vec<u8> = Vec::new();
        for block in t.as_bytes().chunks(48).take(600) {
            let twice = block.repeat(2);
            let mut rotations: Vec<&[u8]> = twice.windows(48).take(48).collect();
            rotations.sort();
            let mut table = *b" abcdefghijklmnopqrstuvwxyz";
            for rotation in rotations {
                let place = table.iter().take_while(|&&letter| letter != rotation[47]).count();
                table[..=place].rotate_right(1);
                codes.push(1 + place as u8);
            }
        }
        codes
    }
}

/// Runge-Kutta steps of three rate equations.
mod epidemic {
    use super::*;

    compare!();

    fn in_apl() -> Result<Array> {
        apl!(
            r"
            rates←{
              well ill immune←⍵
              caught←0.3×well×ill ⋄ cured←0.1×ill ⋄ waned←0.01×immune
              (waned-caught),(caught-cured),cured-waned
            }
            RungeKutta←{
              k1←⍺⍺ ⍵
              k2←⍺⍺ ⍵+k1×⍺÷2
              k3←⍺⍺ ⍵+k2×⍺÷2
              k4←⍺⍺ ⍵+k3×⍺
              ⍵+(⍺÷6)×k1+k4+2×k2+k3
            }
            0.02(rates RungeKutta)⍣10000⊢0.99 0.01 0
            "
        )
    }

    fn in_rust() -> [f64; 3] {
        let rates = |[well, ill, immune]: [f64; 3]| {
            let (caught, cured, waned) = (0.3 * well * ill, 0.1 * ill, 0.01 * immune);
            [waned - caught, caught - cured, cured - waned]
        };
        let ahead = |from: [f64; 3], rate: [f64; 3], time: f64| std::array::from_fn(|n| from[n] + rate[n] * time);
        let (mut people, step) = black_box(([0.99, 0.01, 0.0], 0.02));
        for _ in 0..10_000 {
            let k1 = rates(people);
            let k2 = rates(ahead(people, k1, step / 2.0));
            let k3 = rates(ahead(people, k2, step / 2.0));
            let k4 = rates(ahead(people, k3, step));
            people = ahead(people, std::array::from_fn(|n| k1[n] + k4[n] + 2.0 * (k2[n] + k3[n])), step / 6.0);
        }
        people
    }
}

fn main() {
    divan::Divan::default().sample_count(20).config_with_args().main();
}
