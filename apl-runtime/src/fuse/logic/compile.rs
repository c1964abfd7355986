//! Turns the steps that lead to a boolean into a circuit.
//!
//! A rotation moves through scalar functions to the inputs, and a stencil's window is a set of shifted inputs.

use super::circuit::{Circuit, Sum};
use crate::fuse::Step;
use crate::kernel::gates::{Gate, WIRES, Wire};
use crate::operate::Known;
use crate::scalar::{Binary, Unary};
use apl_glyphs::Op;
use smallvec::SmallVec;

/// How far on an input is read, along its first axis and along its last.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Shift {
    pub rows: i32,
    pub columns: i32,
    /// Whether zeros come in at the edges, as for a stencil.
    pub pads: bool,
}

pub struct Compiled {
    pub gates: SmallVec<[Gate; WIRES]>,
    /// What each load reads: one of the plan's inputs, shifted.
    pub loads: SmallVec<[(u8, Shift); 32]>,
    pub result: Wire,
}

/// A window of a stencil, or one value: its shape, and where each item is among the sums.
type Window = (SmallVec<[usize; 2]>, SmallVec<[usize; 32]>);

#[derive(Default)]
struct Compiler {
    steps: &'static [Step],
    circuit: Circuit,
    loads: SmallVec<[(u8, Shift); 32]>,
    sums: Vec<Sum>,
    known: Vec<(u8, Shift, usize)>,
}

/// Every input that leads to `root` is an array of booleans, and they have one shape.
pub fn compile(steps: &'static [Step], root: u8) -> Option<Compiled> {
    let mut compiler = Compiler { steps, ..Compiler::default() };
    let sum = compiler.value(root, Shift::default())?;
    let (gates, result) = compiler.circuit.finish(&compiler.sums[sum])?;
    (!compiler.loads.is_empty()).then_some(Compiled { gates, loads: compiler.loads, result })
}

impl Compiler {
    fn keep(&mut self, sum: Sum) -> usize {
        self.sums.push(sum);
        self.sums.len() - 1
    }

    fn binary(&mut self, op: Binary, left: usize, right: usize) -> Option<usize> {
        let sum = self.circuit.binary(op, &mut self.sums, left, right)?;
        Some(self.keep(sum))
    }

    fn member(&mut self, item: usize, set: &[i64]) -> Option<usize> {
        let mut any = None;
        for &member in set {
            let member = self.keep(Sum::constant(member));
            let mut found = self.binary(Binary::Equal, item, member)?;
            if let Some(earlier) = any {
                found = self.binary(Binary::Or, earlier, found)?;
            }
            any = Some(found);
        }
        any
    }

    fn value(&mut self, step: u8, shift: Shift) -> Option<usize> {
        if let Some(&(.., sum)) = self.known.iter().find(|known| (known.0, known.1) == (step, shift)) {
            return Some(sum);
        }
        // Each rotation of a rotation can double the work.
        if self.known.len() >= 4 * WIRES {
            return None;
        }
        let literal = |step: u8| self.steps[step as usize];
        let sum = match literal(step) {
            Step::Input(input) => {
                self.loads.push((input as u8, shift));
                self.circuit.load(self.loads.len() as u8 - 1).map(|sum| self.keep(sum))?
            }
            Step::Stencil(plan, sizes, right)
                if shift == Shift::default() && matches!(literal(right), Step::Input(_)) =>
            {
                self.stencil(plan.steps, sizes, right)?
            }
            Step::Int(constant) => self.keep(Sum::constant(constant)),
            Step::Monadic(f, right) if f.unary() == Some(Unary::Not) => {
                let right = self.value(right, shift)?;
                self.circuit.not(&self.sums[right]).map(|sum| self.keep(sum))?
            }
            Step::Dyadic(f, left, right) => match (f.binary(), f.glyph(), literal(left), literal(right)) {
                (Some(op), ..) => {
                    let right = self.value(right, shift)?;
                    let left = self.value(left, shift)?;
                    self.binary(op, left, right)?
                }
                (_, '↓' | ',' | '⍪', ..) if shift == Shift::default() => {
                    let (input, shift) = super::margins::shifted_input(self.steps, step)?;
                    self.value(input, shift)?
                }
                (_, '∊', _, Step::Ints(set)) => self.value(left, shift).and_then(|item| self.member(item, set))?,
                (_, '⌽', Step::Int(by @ -0xFFFF..=0xFFFF), _) => {
                    self.value(right, Shift { columns: shift.columns + by as i32, ..shift })?
                }
                (_, '⊖', Step::Int(by @ -0xFFFF..=0xFFFF), _) => {
                    self.value(right, Shift { rows: shift.rows + by as i32, ..shift })?
                }
                _ => return None,
            },
            _ => return None,
        };
        self.known.push((step, shift, sum));
        Some(sum)
    }

    /// The value of an operand on the windows of a matrix.
    fn stencil(&mut self, operand: &[Step], sizes: &[usize], array: u8) -> Option<usize> {
        let &[height @ (1 | 3 | 5), width @ (1 | 3 | 5)] = sizes else { return None };
        // Its loads are what checks that the stencil fits the array.
        if !operand.iter().any(|step| matches!(step, Step::Input(0))) {
            return None;
        }
        let mut values = Vec::<Option<Window>>::new();
        for &step in operand {
            let value = |step: u8| values[step as usize].as_ref();
            let single = |sum: usize| (SmallVec::new(), SmallVec::from_slice(&[sum]));
            let number = |step: u8| value(step).filter(|(shape, _)| shape.is_empty()).map(|(_, items)| items[0]);
            values.push(match step {
                Step::Input(0) => {
                    let away = |at: usize, size: usize| at as i32 - size as i32 / 2;
                    let tap = |at: usize| {
                        self.value(
                            array,
                            Shift { rows: away(at / width, height), columns: away(at % width, width), pads: true },
                        )
                    };
                    Some((sizes.into(), (0..height * width).map(tap).collect::<Option<_>>()?))
                }
                Step::Int(constant) => Some(single(self.keep(Sum::constant(constant)))),
                Step::Ints(_) => None,
                Step::Monadic(f, right) if f.glyph() == ',' || f.monadic_op() == Some(Op::Enlist) => {
                    value(right).map(|(_, items)| ([items.len()][..].into(), items.clone()))
                }
                Step::Reduce(f, along, right) => Some(self.reduce(f.binary()?, along.axis(), value(right)?)?),
                Step::Dyadic(f, left, right) => Some(single(match (f.binary(), f.glyph(), operand[right as usize]) {
                    (Some(op), ..) => self.binary(op, number(left)?, number(right)?)?,
                    (_, '∊', Step::Ints(set)) => self.member(number(left)?, set)?,
                    _ => picked(step, operand, &values)?,
                })),
                _ => Some(single(picked(step, operand, &values)?)),
            });
        }
        values.pop()?.filter(|(shape, _)| shape.is_empty()).map(|(_, items)| items[0])
    }

    fn reduce(&mut self, op: Binary, axis: crate::array::Axis<'_>, (shape, items): &Window) -> Option<Window> {
        let axis = axis.of(shape.len()).ok().filter(|_| !shape.is_empty())?;
        let around = crate::array::Around::new(shape, axis);
        let fold = |start: usize| {
            let mut run = items[start..].iter().step_by(around.after).take(around.length).rev();
            run.next().and_then(|&last| run.try_fold(last, |total, &item| self.binary(op, item, total)))
        };
        Some((crate::array::without_axis(shape, axis)[..].into(), around.starts().map(fold).collect::<Option<_>>()?))
    }
}

/// The item of a window that a step picks by literal indices.
fn picked(step: Step, operand: &[Step], values: &[Option<Window>]) -> Option<usize> {
    let literal = |step: u8| operand[step as usize];
    let (window, indices): (u8, SmallVec<[i64; 2]>) = match step {
        Step::Index(window, at) if let Step::Int(at) = literal(at) => (window, [at][..].into()),
        Step::Cell(window, row, column)
            if let (Step::Int(row), Step::Int(column)) = (literal(row), literal(column)) =>
        {
            (window, [row, column].into())
        }
        Step::Dyadic(f, at, window) => match (f.glyph(), literal(at)) {
            ('⊃' | '⌷', Step::Int(at)) => (window, [at][..].into()),
            ('⌷', Step::Ints(at)) => (window, at.into()),
            _ => return None,
        },
        _ => return None,
    };
    let (shape, items) = values[window as usize].as_ref()?;
    let offset = crate::primitives::select::offset_of(&crate::Array::of_integers(indices.iter().copied()), shape);
    Some(items[offset.ok()?])
}
