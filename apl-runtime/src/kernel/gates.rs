//! Runs a circuit of bitwise gates over packed booleans, a cache-sized stretch at a time.

use super::bits::{Bits, low_bits};
use super::compare::Table;
use super::cpu::{Cpu, Level, vectorized};
use super::simd::ones;
use super::{memory, parallel};
use std::mem::MaybeUninit;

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
    /// Whether one set of wires is all ones and another all zeros, or the negation of that.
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
/// Bits that are read from `offset` places further on, which is less than their length either way.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub words: &'a [u64],
    pub len: usize,
    pub offset: isize,
    /// Whether they go round at the ends. If not, zeros lie beyond.
    pub wraps: bool,
    /// For bits that do not wrap, perhaps the only positions that are kept: words that repeat, and then [`STRETCH`] more.
    pub mask: &'a [u64],
}

/// The most words that go through the gates at a time.
pub const STRETCH: usize = 128;

impl Input<'_> {
    #[inline(always)]
    fn load<'s, const N: usize>(&'s self, start: usize, spare: &'s mut [u64; N]) -> &'s [u64; N] {
        let mask = match self.mask.len().checked_sub(STRETCH) {
            Some(period @ 1..) => self.mask[start / 64 % period..].first_chunk(),
            _ => None,
        };
        let kept = mask.unwrap_or(&const { [u64::MAX; N] });
        if N == 1 {
            let (word, (turn, keep)) = (self.words[0] & low_bits(self.len), self.turn());
            let parts = [word.unbounded_shr((self.len - turn) as u32), word.unbounded_shl(turn as u32)];
            spare[0] = ((parts[0] * u64::from(keep[0])) | (parts[1] * u64::from(keep[1]))) & kept[0];
            return spare;
        }
        let from = start as isize + self.offset;
        match self.inside(from) {
            Some((words, _)) if from % 64 == 0 && mask.is_none() => return words,
            Some((low, high)) => funnel(low, high, from as usize % 64, kept, spare),
            None if self.wraps => self.load_edge(start, spare),
            None => self.load_padded(from, kept, spare),
        }
        spare
    }

    /// The words that hold a stretch from that bit, and the same from one word on, if all of it is inside.
    #[inline(always)]
    fn inside<const N: usize>(&self, from: isize) -> Option<(&[u64; N], &[u64; N])> {
        let from = usize::try_from(from).ok().filter(|from| from + N * 64 <= self.len)?;
        Some((self.words[from / 64..].first_chunk()?, self.words[from.div_ceil(64)..].first_chunk()?))
    }

    /// A stretch that reaches past an end, where there are zeros.
    #[inline(always)]
    fn load_padded(&self, from: isize, kept: &[u64], out: &mut [u64]) {
        let word = |at: isize| match usize::try_from(at) {
            Ok(at) if at * 64 < self.len => self.words[at] & low_bits(self.len - at * 64),
            _ => 0,
        };
        let shift = (from & 63) as usize;
        for (at, (out, kept)) in out.as_chunks_mut::<8>().0.iter_mut().zip(kept.as_chunks().0).enumerate() {
            let from = from + 512 * at as isize;
            match self.inside(from) {
                Some((low, high)) => funnel(low, high, shift, kept, out),
                None if from <= -512 || from >= self.len as isize => *out = [0; 8],
                None => {
                    let mut low = word(from >> 6);
                    for ((slot, kept), at) in out.iter_mut().zip(kept).zip(1..) {
                        let high = word((from >> 6) + at);
                        *slot = (low >> shift | high << 1 << (63 - shift)) & kept;
                        low = high;
                    }
                }
            }
        }
    }

    /// How many positions come from the end of the bits, before the others from their start, and which of the two
    /// parts are kept.
    #[inline(always)]
    fn turn(&self) -> (usize, [bool; 2]) {
        let turn = if self.offset < 0 { self.offset.unsigned_abs() } else { self.len - self.offset as usize };
        (turn, [self.wraps || self.offset >= 0, self.wraps || self.offset < 0])
    }

    /// A stretch that goes round an end.
    #[inline(never)]
    fn load_edge(&self, start: usize, spare: &mut [u64]) {
        let (len, (turn, _)) = (self.len, self.turn());
        let end = len.min(start + spare.len() * 64);
        let wrapped = len - turn + start.min(turn)..len - turn + end.min(turn);
        let bits = Bits::new(self.words, len);
        bits.slice(wrapped.clone()).write_to(spare, 0);
        bits.slice(start.max(turn) - turn..end.max(turn) - turn).write_to(spare, wrapped.len());
    }
}

/// Writes the bits on the wire `result` to `out`.
pub fn run(gates: &[Gate], inputs: &[Input<'_>], result: Wire, out: &mut [u64]) {
    match out.len() {
        ..=1 => run_in::<1>(gates, inputs, result, 0, out),
        2..=8 => run_in::<8>(gates, inputs, result, 0, out),
        len => parallel::each(len * gates.len() / 20, out.chunks_mut(JOB).enumerate(), |(job, out)| {
            run_in::<STRETCH>(gates, inputs, result, job * JOB, out);
        }),
    }
}

/// Words that a thread takes at a time.
const JOB: usize = 2048;

/// From word `first`, in stretches of `N` words.
fn run_in<const N: usize>(gates: &[Gate], inputs: &[Input<'_>], result: Wire, first: usize, out: &mut [u64]) {
    let mut buffers = memory::Aligned([const { MaybeUninit::<[u64; N]>::uninit() }; WIRES]);
    let buffers = memory::freeze(&mut buffers.0);
    let last_wire = gates.iter().map(|gate| gate.outputs()).sum::<usize>() - 1;
    let ends_in_result =
        usize::from(result) == last_wire && matches!(gates.last(), Some(Gate::Logic(..) | Gate::Pattern { .. }));
    vectorized!(|cpu| for (at, out) in out.chunks_mut(N).enumerate() {
        let (mut wires, mut last) = ([&const { [0; N] }; WIRES], [MaybeUninit::<[u64; N]>::uninit()]);
        let is_direct = ends_in_result && out.len() == N;
        let (direct, rest) = out.split_at_mut(if is_direct { N } else { 0 });
        let last = direct.first_chunk_mut().unwrap_or(&mut memory::freeze(&mut last)[0]);
        evaluate(cpu, gates, inputs, (first + at * N) * 64, (buffers, last), &mut wires);
        match rest.first_chunk_mut() {
            Some(whole) => *whole = *wires[result as usize],
            None if is_direct => {}
            None => rest.copy_from_slice(&wires[result as usize][..rest.len()]),
        }
    });
}

/// Points each wire at its bits from `start` on. The last gate has a buffer apart from those of the others.
#[inline(always)]
fn evaluate<'s, const N: usize>(
    cpu: Cpu,
    gates: &[Gate],
    inputs: &'s [Input<'_>],
    start: usize,
    (buffers, last): (&'s mut [[u64; N]], &'s mut [u64; N]),
    wires: &mut [&'s [u64; N]; WIRES],
) {
    let (mut buffers, mut driven) = (buffers.iter_mut(), 0);
    let mut last = Some(last);
    for (at, &gate) in gates.iter().enumerate() {
        let Some(out) = (if at + 1 == gates.len() { last.take() } else { buffers.next() }) else { return };
        wires[driven] = match gate {
            Gate::Load(input) => inputs[input as usize].load(start, out),
            Gate::Constant(true) => &const { [u64::MAX; N] },
            Gate::Constant(false) | Gate::Unused => &const { [0; N] },
            Gate::Logic(table, a, b) => {
                logic(table, wires[a as usize], wires[b as usize], out);
                out
            }
            Gate::Pattern { ones, zeros, negated } => {
                // What is gathered must fit the vector registers.
                match N > 32 && cpu.level() < Level::Avx512 {
                    true => pattern::<N, 32>([ones, zeros], negated, wires, out),
                    false => pattern::<N, N>([ones, zeros], negated, wires, out),
                }
                out
            }
            Gate::Adder(a, b, c) => {
                let Some(carry) = buffers.next() else { return };
                add(wires[a as usize], wires[b as usize], wires[c as usize], out, carry);
                wires[driven] = out;
                driven += 1;
                carry
            }
            Gate::Counter(terms) => {
                let (Some(twos), Some(fours), Some(eights)) = (buffers.next(), buffers.next(), buffers.next()) else {
                    return;
                };
                count(terms.map(|term| wires[term as usize]), out, twos, fours, eights);
                wires[driven..driven + 3].copy_from_slice(&[out, twos, fours]);
                driven += 3;
                eights
            }
        };
        driven += 1;
    }
}

// As parameters, the references promise the compiler that outputs do not overlap inputs.

#[inline(always)]
fn logic<const N: usize>(table: Table, a: &[u64; N], b: &[u64; N], out: &mut [u64; N]) {
    let op = table.on_words();
    for at in 0..N {
        out[at] = op(a[at], b[at]);
    }
}

#[inline(always)]
fn pattern<const N: usize, const M: usize>(
    sets: [u64; 2],
    negated: bool,
    wires: &[&[u64; N]; WIRES],
    out: &mut [u64; N],
) {
    for (part, out) in out.as_chunks_mut::<M>().0.iter_mut().enumerate() {
        let mut all = [u64::MAX; M];
        for wire in ones(sets[0]) {
            for (all, word) in all.iter_mut().zip(&wires[wire].as_chunks::<M>().0[part]) {
                *all &= word;
            }
        }
        for wire in ones(sets[1]) {
            for (all, word) in all.iter_mut().zip(&wires[wire].as_chunks::<M>().0[part]) {
                *all &= !word;
            }
        }
        for at in 0..M {
            out[at] = all[at] ^ u64::from(negated).wrapping_neg();
        }
    }
}

#[inline(always)]
fn funnel<const N: usize>(low: &[u64; N], high: &[u64; N], shift: usize, kept: &[u64; N], out: &mut [u64; N]) {
    // Without a shift, the two are the same words.
    for at in 0..N {
        out[at] = (low[at] >> shift | high[at] << ((64 - shift) % 64)) & kept[at];
    }
}

/// The sum and the carry.
#[inline(always)]
fn full_adder(a: u64, b: u64, c: u64) -> (u64, u64) {
    (a ^ b ^ c, a & b | c & (a | b))
}

#[inline(always)]
fn add<const N: usize>(a: &[u64; N], b: &[u64; N], c: &[u64; N], sum: &mut [u64; N], carry: &mut [u64; N]) {
    for at in 0..N {
        (sum[at], carry[at]) = full_adder(a[at], b[at], c[at]);
    }
}

#[inline(always)]
fn count<const N: usize>(
    terms: [&[u64; N]; 9],
    ones: &mut [u64; N],
    twos: &mut [u64; N],
    fours: &mut [u64; N],
    eights: &mut [u64; N],
) {
    for at in 0..N {
        let three = |first: usize| full_adder(terms[first][at], terms[first + 1][at], terms[first + 2][at]);
        let (a, b, c) = (three(0), three(3), three(6));
        let (low, high) = (full_adder(a.0, b.0, c.0), full_adder(a.1, b.1, c.1));
        let middle = low.1 & high.0;
        (ones[at], twos[at], fours[at], eights[at]) = (low.0, low.1 ^ high.0, high.1 ^ middle, high.1 & middle);
    }
}
