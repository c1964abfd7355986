//! Arithmetic and comparisons on small integers, as gates.
//!
//! A small integer is a constant plus wires that each weigh a power of two. Adding two of them only pools
//! their wires. Adders reduce the pool to binary digits when a comparison needs them.

use crate::kernel::compare::Table;
use crate::kernel::gates::{Gate, WIDEST_PATTERN, WIRES, Wire};
use crate::kernel::simd::ones;
use crate::scalar::{Binary, Comparison};
use smallvec::SmallVec;

const DIGITS: usize = 7;

#[derive(Clone, Copy, Default)]
pub struct Sum {
    /// For each power of two, the set of wires with that weight.
    wires: [u64; DIGITS],
    constant: i64,
}

impl Sum {
    pub fn constant(constant: i64) -> Sum {
        Sum { constant, ..Sum::default() }
    }

    fn of(wire: Wire) -> Sum {
        let mut sum = Sum::default();
        sum.wires[0] = 1 << wire;
        sum
    }

    fn is_constant(&self) -> bool {
        self.wires == [0; DIGITS]
    }

    /// A wire that both have with one weight counts once with twice the weight.
    #[inline]
    fn plus(&self, other: &Sum) -> Option<Sum> {
        let mut sum = Sum { wires: [0; DIGITS], constant: self.constant.checked_add(other.constant)? };
        let mut carry = 0;
        for (digit, (a, b)) in sum.wires.iter_mut().zip(self.wires.iter().zip(other.wires)) {
            *digit = a ^ b ^ carry;
            carry = a & b | carry & (a ^ b);
        }
        (carry == 0).then_some(sum)
    }

    fn times(&self, factor: i64) -> Option<Sum> {
        (0..u8::try_from(factor).ok().filter(|&factor| factor <= 16)?).try_fold(Sum::default(), |sum, _| sum.plus(self))
    }
}

#[derive(Default)]
pub struct Circuit {
    gates: SmallVec<[Gate; WIRES]>,
    /// Each wire's gate.
    drivers: SmallVec<[Gate; WIRES]>,
}

impl Circuit {
    /// A gate of one input, or of none, is folded into the logic gates that read it.
    #[inline]
    fn add(&mut self, gate: Gate) -> Option<Wire> {
        let wire = self.drivers.len() as Wire;
        let gate = if let Gate::Logic(table, a, b) = gate { self.folded(table, a, b) } else { gate };
        let gate =
            if let Gate::Logic(table, a, b) = gate { self.as_pattern(table, a, b).unwrap_or(gate) } else { gate };
        self.gates.push(gate);
        self.drivers.extend(std::iter::repeat_n(gate, gate.outputs()));
        (self.drivers.len() <= WIRES).then_some(wire)
    }

    fn folded(&self, table: Table, a: Wire, b: Wire) -> Gate {
        // Where a wire comes from, and what it carries when that is 0 and when it is 1.
        let source = |wire: Wire, other: Wire| match self.drivers[wire as usize] {
            Gate::Logic(table, a, b) if a == b => (a, [table.at(false, false), table.at(true, true)]),
            Gate::Constant(bit) => (other, [bit; 2]),
            _ => (wire, [false, true]),
        };
        let ((a, left), (b, right)) = (source(a, b), source(b, a));
        Gate::Logic(
            Table((0..4).fold(0, |rows, row| rows | u8::from(table.at(left[row / 2], right[row % 2])) << row)),
            a,
            b,
        )
    }

    /// A gate that singles out one row of its table takes in the patterns that feed it, so they need not be stored.
    fn as_pattern(&self, table: Table, a: Wire, b: Wire) -> Option<Gate> {
        let negated = table.0.count_ones() == 3;
        let rows = if negated { !table.0 & 15 } else { table.0 };
        if a == b || rows.count_ones() != 1 {
            return None;
        }
        let mut sets = [0u64; 2];
        for (wire, wanted) in [(a, rows.ilog2() / 2 == 1), (b, rows.ilog2() % 2 == 1)] {
            match self.drivers[wire as usize] {
                Gate::Pattern { ones, zeros, negated } if negated != wanted => sets = [sets[0] | zeros, sets[1] | ones],
                _ => sets[usize::from(wanted)] |= 1 << wire,
            }
        }
        let fits = sets[0].count_ones() + sets[1].count_ones() <= WIDEST_PATTERN;
        fits.then_some(Gate::Pattern { ones: sets[1], zeros: sets[0], negated })
    }

    /// The gates, and the wire that carries `sum`, if that is a boolean.
    pub fn finish(mut self, sum: &Sum) -> Option<(SmallVec<[Gate; WIRES]>, Wire)> {
        let result = self.bit(sum)?;
        let mut read = 1u64 << result;
        let mut wire = self.drivers.len();
        for gate in self.gates.iter_mut().rev() {
            wire -= gate.outputs();
            match *gate {
                Gate::Adder(a, b, c) => read |= 1 << a | 1 << b | 1 << c,
                Gate::Counter(terms) => terms.iter().for_each(|term| read |= 1 << term),
                _ if read >> wire & 1 == 0 => *gate = Gate::Unused,
                Gate::Logic(_, a, b) => read |= 1 << a | 1 << b,
                Gate::Pattern { ones, zeros, .. } => read |= ones | zeros,
                _ => {}
            }
        }
        Some((self.gates, result))
    }

    pub fn load(&mut self, input: u8) -> Option<Sum> {
        self.add(Gate::Load(input)).map(Sum::of)
    }

    pub fn not(&mut self, sum: &Sum) -> Option<Sum> {
        let wire = self.bit(sum)?;
        self.add(Gate::Logic(Table::NOT_RIGHT, wire, wire)).map(Sum::of)
    }

    fn bit(&mut self, sum: &Sum) -> Option<Wire> {
        match *sum {
            Sum { wires: [wire, 0, 0, 0, 0, 0, 0], constant: 0 } if wire.is_power_of_two() => {
                Some(wire.ilog2() as Wire)
            }
            Sum { constant: bit @ (0 | 1), .. } if sum.is_constant() => self.add(Gate::Constant(bit == 1)),
            _ => None,
        }
    }

    /// Minus a wire is its complement minus 1.
    fn negated(&mut self, sum: &Sum) -> Option<Sum> {
        let mut negated = Sum { wires: [0; DIGITS], constant: sum.constant.checked_neg()? };
        for (power, &wires) in sum.wires.iter().enumerate() {
            for wire in ones(wires) {
                negated.wires[power] |= 1 << self.add(Gate::Logic(Table::NOT_RIGHT, wire as Wire, wire as Wire))?;
                negated.constant = negated.constant.checked_sub(1 << power)?;
            }
        }
        Some(negated)
    }

    /// Leaves at most one wire of each weight.
    fn carry(&mut self, sum: &mut Sum) -> Option<()> {
        for power in 0..DIGITS {
            while sum.wires[power].count_ones() >= 6 {
                let mut pool = ones(sum.wires[power]);
                let mut terms = [0; 9];
                for term in &mut terms {
                    *term = pool.next().map(|wire| wire as Wire).or_else(|| self.add(Gate::Constant(false)))?;
                    sum.wires[power] &= !(1 << *term);
                }
                let low = self.add(Gate::Counter(terms))?;
                for digit in 0..4 {
                    *sum.wires.get_mut(power + digit)? |= 1 << digit << low;
                }
            }
            while sum.wires[power] & sum.wires[power].wrapping_sub(1) != 0 {
                let mut pool = ones(sum.wires[power]).map(|wire| wire as Wire);
                let a = pool.next()?;
                let b = pool.next()?;
                let c = pool.next().or_else(|| self.add(Gate::Constant(false)))?;
                let low = self.add(Gate::Adder(a, b, c))?;
                sum.wires[power] = sum.wires[power] & !(1 << a | 1 << b | 1 << c) | 1 << low;
                *sum.wires.get_mut(power + 1)? |= 2 << low;
            }
        }
        Some(())
    }

    /// Compares `sum`, on the left unless `how` swaps it, with a constant.
    fn compare(&mut self, how: Comparison, sum: &mut Sum, bound: i64) -> Option<Wire> {
        self.carry(sum)?;
        // `bound < sum` is the negation of `sum < bound + 1`.
        let bound = bound.checked_sub(sum.constant)?.checked_add(how.swapped.into())?;
        let negated = how.negated != how.swapped;
        if !(0..1 << DIGITS).contains(&bound) {
            return self.add(Gate::Constant((!how.equality && bound > 0) != negated));
        }
        // From the lowest digit up: the verdict on the digits so far, as a constant or a wire.
        let mut verdict: Result<Wire, bool> = Err(how.equality);
        for (power, &wires) in sum.wires.iter().enumerate() {
            let table = match (how.equality, bound >> power & 1 == 1) {
                (true, true) => Table::AND,
                (_, false) => Table(0b0010),
                (false, true) => Table(0b1011),
            };
            verdict = match (ones(wires).next().map(|digit| digit as Wire), verdict) {
                (None, Err(known)) => Err(table.at(false, known)),
                (None, Ok(wire)) if table.at(false, false) != table.at(false, true) => Ok(wire),
                (None, Ok(_)) => Err(table.at(false, false)),
                (Some(digit), Ok(wire)) => Ok(self.add(Gate::Logic(table, digit, wire))?),
                (Some(digit), Err(known)) => {
                    let alone = Table(u8::from(table.at(false, known)) | u8::from(table.at(true, known)) << 3);
                    Ok(self.add(Gate::Logic(alone, digit, digit))?)
                }
            };
        }
        match verdict {
            Ok(wire) if negated => self.add(Gate::Logic(Table::NOT_RIGHT, wire, wire)),
            Ok(wire) => Some(wire),
            Err(known) => self.add(Gate::Constant(known != negated)),
        }
    }

    /// It may put an operand into a form that later comparisons share.
    pub fn binary(&mut self, op: Binary, sums: &mut [Sum], left: usize, right: usize) -> Option<Sum> {
        let a = sums[left];
        let b = sums[right];
        let wire = match (op, op.comparison()) {
            (Binary::Add, _) => return a.plus(&b),
            (Binary::Subtract, _) => return a.plus(&self.negated(&b)?),
            (Binary::Multiply, _) if a.is_constant() => return b.times(a.constant),
            (Binary::Multiply, _) if b.is_constant() => return a.times(b.constant),
            (_, Some(how)) if b.is_constant() => self.compare(how, &mut sums[left], b.constant)?,
            (_, Some(how)) if a.is_constant() => self.compare(
                Comparison { swapped: !how.equality && !how.swapped, ..how },
                &mut sums[right],
                a.constant,
            )?,
            _ if let (Some(table), Some(a), Some(b)) = (op.table(), self.bit(&a), self.bit(&b)) => {
                self.add(Gate::Logic(table, a, b))?
            }
            (_, how) => {
                let mut difference = a.plus(&self.negated(&b)?)?;
                self.compare(how?, &mut difference, 0)?
            }
        };
        Some(Sum::of(wire))
    }
}
