//! Runs a circuit of bitwise gates over packed booleans, a cache-sized stretch at a time.

use super::bit_input::{Input, LINE, STRETCH};
use super::compare::Table;
use super::cpu::vectorized;
use super::simd::ones;
use super::{memory, parallel};
use std::mem::MaybeUninit;
use std::ops::Range;

/// A wire is the number of the gate output that drives it.
pub type Wire = u8;

/// Each gate drives the next free wires: most one, and those that add one for each digit, lowest first.
#[derive(Clone, Copy)]
pub enum Gate {
    /// The input of that number.
    Load(u8),
    Constant(bool),
    /// One whose wire nothing reads.
    Unused,
    Logic(Table, Wire, Wire),
    /// Whether one set of wires is all ones and another all zeros, or the negation of that. There are at most
    /// [`WIDEST_PATTERN`].
    Pattern {
        ones: u64,
        zeros: u64,
        negated: bool,
    },
    Adder(Wire, Wire, Wire),
    /// Adds nine wires with no stores in between.
    Counter([Wire; 9]),
}

impl Gate {
    pub fn outputs(self) -> usize {
        match self {
            Gate::Adder(..) => 2,
            Gate::Counter(_) => 4,
            _ => 1,
        }
    }
}

/// The most wires in a circuit.
pub const WIRES: usize = 64;
pub const WIDEST_PATTERN: u32 = 6;
/// Words that a thread takes at a time.
const JOB: usize = 2048;
/// The words that the wires should have between them, so as to stay in the first cache.
const CACHED: usize = 4096;
/// The words that each wire has in any case.
const SHORTEST_STRETCH: usize = 128;

/// Writes the bits on the wire `result` to `out`.
pub fn run(gates: &[Gate], inputs: &[Input<'_>], result: Wire, out: &mut [u64]) {
    match out {
        [word] => *word = on_one_word(gates, inputs, result),
        _ if out.len() <= JOB => run_from(gates, inputs, result, 0, out),
        _ => parallel::each(out.len() * gates.len() / 20, out.chunks_mut(JOB).enumerate(), |(job, out)| {
            run_from(gates, inputs, result, job * JOB, out);
        }),
    }
}

fn on_one_word(gates: &[Gate], inputs: &[Input<'_>], result: Wire) -> u64 {
    let (mut wires, mut driven) = ([0; WIRES], 0);
    for gate in gates {
        let on = |wire: Wire| wires[usize::from(wire) % WIRES];
        match *gate {
            Gate::Load(input) => wires[driven] = inputs[usize::from(input)].only_word(),
            Gate::Constant(bit) => wires[driven] = u64::from(bit).wrapping_neg(),
            Gate::Unused => {}
            Gate::Logic(table, a, b) => wires[driven] = table.on_words()(on(a), on(b)),
            Gate::Pattern { ones: set, zeros, negated } => {
                let all = ones(set).fold(u64::MAX, |all, wire| all & wires[wire]);
                wires[driven] =
                    ones(zeros).fold(all, |all, wire| all & !wires[wire]) ^ u64::from(negated).wrapping_neg();
            }
            Gate::Adder(a, b, c) => (wires[driven], wires[driven + 1]) = full_adder(on(a), on(b), on(c)),
            Gate::Counter(terms) => {
                let digits = count_nine(terms.map(on));
                wires[driven..driven + 4].copy_from_slice(&digits);
            }
        }
        driven += gate.outputs();
    }
    wires[usize::from(result)]
}

/// From word `first`. The ends of the inputs take longer, so they get short stretches of their own.
#[inline(never)]
fn run_from(gates: &[Gate], inputs: &[Input<'_>], result: Wire, first: usize, mut out: &mut [u64]) {
    let mut space = memory::Aligned([MaybeUninit::<u64>::uninit(); WIRES * SHORTEST_STRETCH]);
    let space = memory::freeze(&mut space.0);
    let wires = gates.iter().map(|gate| gate.outputs()).sum::<usize>();
    let used = wires - gates.iter().filter(|gate| matches!(gate, Gate::Unused)).count();
    let longest = (CACHED / used.next_power_of_two()).clamp(SHORTEST_STRETCH, STRETCH);
    let narrower = |all: Range<usize>, own: Range<usize>| all.start.max(own.start)..all.end.min(own.end);
    let interior = inputs.iter().map(Input::interior).fold(0..usize::MAX, narrower);
    let edges = if interior.len() > 4 * LINE { [interior.start, interior.end] } else { [0; 2] };
    let ends_in_result =
        usize::from(result) + 1 == wires && matches!(gates.last(), Some(Gate::Logic(..) | Gate::Pattern { .. }));
    vectorized!(|_| {
        let mut start = first;
        while !out.is_empty() {
            let edge = edges.into_iter().find(|&edge| edge > start).unwrap_or(usize::MAX);
            let out = out.split_off_mut(..out.len().min(longest).min(edge - start)).unwrap_or_default();
            let (words, mut wires) = (start..start + out.len().next_multiple_of(LINE), [&[][..]; WIRES]);
            start += out.len();
            let (direct, rest) =
                out.split_at_mut(if ends_in_result && out.len() == words.len() { out.len() } else { 0 });
            evaluate(gates, inputs, words, space, direct, &mut wires);
            if !rest.is_empty() {
                rest.copy_from_slice(&wires[usize::from(result)][..rest.len()]);
            }
        }
    });
}

/// Points each wire at its bits in these words. The last gate writes to `direct`, unless that is empty.
#[cfg_attr(not(debug_assertions), inline(always))]
fn evaluate<'s>(
    gates: &[Gate],
    inputs: &[Input<'s>],
    words: Range<usize>,
    mut space: &'s mut [u64],
    direct: &'s mut [u64],
    wires: &mut [&'s [u64]; WIRES],
) {
    let (len, mut direct, mut driven) = (words.len(), Some(direct).filter(|direct| !direct.is_empty()), 0);
    for (at, gate) in gates.iter().enumerate() {
        if at + 1 == gates.len()
            && let Some(direct) = direct.take()
        {
            space = direct;
        }
        let mut buffer = || space.split_off_mut(..len).unwrap_or_default();
        let on = |wire: Wire| wires[usize::from(wire) % WIRES];
        wires[driven] = match *gate {
            Gate::Load(input) if let Some(words) = inputs[usize::from(input)].in_place(words.start, len) => words,
            Gate::Load(input) => {
                let out = buffer();
                inputs[usize::from(input)].write(words.start, out);
                out
            }
            Gate::Constant(true) => &const { [u64::MAX; STRETCH] },
            Gate::Constant(false) | Gate::Unused => &const { [0; STRETCH] },
            Gate::Logic(table, a, b) => {
                let out = buffer();
                logic(table, on(a), on(b), out);
                out
            }
            Gate::Pattern { ones, zeros, negated } => {
                let out = buffer();
                match ones.count_ones() + zeros.count_ones() {
                    ..=2 => pattern::<2>([ones, zeros], negated, wires, out),
                    3 => pattern::<3>([ones, zeros], negated, wires, out),
                    4 => pattern::<4>([ones, zeros], negated, wires, out),
                    5 => pattern::<5>([ones, zeros], negated, wires, out),
                    _ => pattern::<{ WIDEST_PATTERN as usize }>([ones, zeros], negated, wires, out),
                }
                out
            }
            Gate::Adder(a, b, c) => {
                let (sum, carry) = (buffer(), buffer());
                add([on(a), on(b), on(c)], sum, carry);
                wires[driven + 1] = carry;
                sum
            }
            Gate::Counter(terms) => {
                let (units, twos, fours, eights) = (buffer(), buffer(), buffer(), buffer());
                count(terms.map(on), units, twos, fours, eights);
                wires[driven + 1..driven + 4].copy_from_slice(&[twos, fours, eights]);
                units
            }
        };
        driven += gate.outputs();
    }
}

// As parameters, the references promise the compiler that outputs do not overlap inputs.

#[inline(always)]
fn logic(table: Table, a: &[u64], b: &[u64], out: &mut [u64]) {
    let op = table.on_words();
    for ((slot, &a), &b) in out.iter_mut().zip(a).zip(b) {
        *slot = op(a, b);
    }
}

/// The sets have up to `K` wires between them.
#[cfg_attr(not(debug_assertions), inline(always))]
fn pattern<const K: usize>(mut sets: [u64; 2], negated: bool, wires: &[&[u64]; WIRES], out: &mut [u64]) {
    let mut terms = [(&[][..], 0); K];
    for at in 0..K {
        let side = usize::from(sets[0] == 0);
        let (wire, flip) = match sets[side] {
            0 => terms[0],
            set => (wires[set.trailing_zeros() as usize], (side as u64).wrapping_neg()),
        };
        terms[at] = (&wire[..out.len()], flip);
        sets[side] &= sets[side].wrapping_sub(1);
    }
    for at in 0..out.len() {
        let mut all = u64::MAX;
        for (wire, flip) in terms {
            all &= wire[at] ^ flip;
        }
        out[at] = all ^ u64::from(negated).wrapping_neg();
    }
}

/// The sum and the carry.
#[inline(always)]
fn full_adder(a: u64, b: u64, c: u64) -> (u64, u64) {
    (a ^ b ^ c, a & b | c & (a | b))
}

/// The binary digits of the sum, lowest first.
#[inline(always)]
fn count_nine(terms: [u64; 9]) -> [u64; 4] {
    let three = |first: usize| full_adder(terms[first], terms[first + 1], terms[first + 2]);
    let (a, b, c) = (three(0), three(3), three(6));
    let (low, high) = (full_adder(a.0, b.0, c.0), full_adder(a.1, b.1, c.1));
    let middle = low.1 & high.0;
    [low.0, low.1 ^ high.0, high.1 ^ middle, high.1 & middle]
}

#[inline(always)]
fn add([a, b, c]: [&[u64]; 3], sum: &mut [u64], carry: &mut [u64]) {
    for ((((sum, carry), &a), &b), &c) in sum.iter_mut().zip(carry).zip(a).zip(b).zip(c) {
        (*sum, *carry) = full_adder(a, b, c);
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn count(terms: [&[u64]; 9], units: &mut [u64], twos: &mut [u64], fours: &mut [u64], eights: &mut [u64]) {
    let len = units.len();
    let [a, b, c, d, e, f, g, h, i] = terms;
    let (a, b, c, d, e) = (&a[..len], &b[..len], &c[..len], &d[..len], &e[..len]);
    let (f, g, h, i) = (&f[..len], &g[..len], &h[..len], &i[..len]);
    let (twos, fours, eights) = (&mut twos[..len], &mut fours[..len], &mut eights[..len]);
    for at in 0..len {
        [units[at], twos[at], fours[at], eights[at]] =
            count_nine([a[at], b[at], c[at], d[at], e[at], f[at], g[at], h[at], i[at]]);
    }
}
