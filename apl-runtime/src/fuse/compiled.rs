//! What the emitted code builds a loop of: real and complex numbers, four at a time.
//!
//! A value that is not finite stays so through sums and products. It is looked for only where it could be lost.
#![allow(missing_docs, reason = "a method with no comment is the scalar function of its name")]

use crate::kernel::vector::Vector;
use crate::kernel::wide::Wide;
use std::ops::{Add, Mul, Neg, Not, Sub};

/// Some scalar steps of a plan, compiled.
#[derive(Clone, Copy)]
pub struct Loop {
    /// The steps, as a set.
    pub steps: u64,
    pub inputs: &'static [Input],
    /// Those of its steps that others read, and whether each is complex.
    pub outputs: &'static [(u8, bool)],
    /// Says whether every result is right.
    pub run: fn(Block<'_, '_>) -> bool,
}

/// What a loop reads.
#[derive(Clone, Copy)]
pub enum Input {
    Real(u8),
    Complex(u8),
    /// The left (0) or right (1) argument of a step of `∘.` or `⍤`.
    Side(u8, usize),
}

/// An input's floats, for some rows.
#[derive(Clone, Copy)]
pub(super) struct Feed<'a> {
    pub floats: &'a [f64],
    /// From one row to the next. With 1, a row has one value.
    pub stride: usize,
}

/// Some rows of each input and output, with at least four items in each.
pub struct Block<'a, 'b> {
    pub(super) wide: Wide,
    pub(super) tolerance: f64,
    pub(super) rows: usize,
    pub(super) width: usize,
    pub(super) inputs: &'a [Feed<'a>],
    pub(super) outputs: &'a mut [&'b mut [f64]],
}

impl Block<'_, '_> {
    #[inline(always)]
    pub fn each<const INPUTS: usize, const OUTPUTS: usize>(
        self,
        body: impl Fn(&mut Turn<'_, INPUTS, OUTPUTS>),
    ) -> bool {
        let Block { wide, tolerance, rows, width, inputs, outputs } = self;
        let (Some(&inputs), Some(outputs)) = (inputs.first_chunk(), outputs.first_chunk_mut::<OUTPUTS>()) else {
            return false;
        };
        let outputs = outputs.each_mut().map(|output| &mut **output);
        wide.run(
            #[inline(always)]
            move || {
                let zero = wide.vector([0.0; 4]);
                let tolerance = Reals(zero.all(tolerance));
                let mut turn = Turn { wide, row: 0, column: 0, width, inputs, outputs, tolerance, spoiled: zero };
                for row in 0..rows {
                    turn.row = row;
                    for column in 0..width.div_ceil(4) {
                        // The last four overlap those before.
                        turn.column = (4 * column).min(width - 4);
                        body(&mut turn);
                    }
                }
                wide.equal(turn.spoiled.items(), [0.0; 4]) == 0b1111
            },
        )
    }
}

#[derive(Clone, Copy)]
pub struct Reals(Vector);

#[derive(Clone, Copy)]
pub struct Complexes {
    re: Reals,
    im: Reals,
}

impl Reals {
    #[inline(always)]
    fn all(self, value: f64) -> Reals {
        Reals(self.0.all(value))
    }

    #[inline(always)]
    pub fn magnitude(self) -> Reals {
        Reals(self.0.and(self.0.all(f64::from_bits(u64::MAX >> 1))))
    }

    #[inline(always)]
    pub fn square_root(self) -> Reals {
        Reals(self.0.root())
    }

    /// 1 where it is below the other, and else 0.
    #[inline(always)]
    fn is_below(self, other: Reals) -> Reals {
        Reals(self.0.is_below(other.0).and(self.0.all(1.0)))
    }
}

/// Defines operators between the two types.
macro_rules! operators {
    ($($name:ident $method:ident |$a:ident: $left:ty, $b:ident: $right:ty| -> $output:ty $body:block)*) => {$(
        impl $name<$right> for $left {
            type Output = $output;

            #[inline(always)]
            fn $method(self, $b: $right) -> $output {
                let $a = self;
                $body
            }
        }
    )*};
}

operators! {
    Add add |a: Reals, b: Reals| -> Reals { Reals(a.0.plus(b.0)) }
    Sub sub |a: Reals, b: Reals| -> Reals { Reals(a.0.minus(b.0)) }
    Mul mul |a: Reals, b: Reals| -> Reals { Reals(a.0.times(b.0)) }
    Add add |a: Complexes, b: Reals| -> Complexes { Complexes { re: a.re + b, im: a.im } }
    Sub sub |a: Complexes, b: Reals| -> Complexes { Complexes { re: a.re - b, im: a.im } }
    Mul mul |a: Complexes, b: Reals| -> Complexes { Complexes { re: a.re * b, im: a.im * b } }
    Add add |a: Reals, b: Complexes| -> Complexes { b + a }
    Sub sub |a: Reals, b: Complexes| -> Complexes { Complexes { re: a - b.re, im: -b.im } }
    Mul mul |a: Reals, b: Complexes| -> Complexes { b * a }
    Add add |a: Complexes, b: Complexes| -> Complexes { Complexes { re: a.re + b.re, im: a.im + b.im } }
    Sub sub |a: Complexes, b: Complexes| -> Complexes { Complexes { re: a.re - b.re, im: a.im - b.im } }
    Mul mul |a: Complexes, b: Complexes| -> Complexes {
        Complexes { re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re }
    }
}

impl Not for Reals {
    type Output = Reals;

    #[inline(always)]
    fn not(self) -> Reals {
        self.all(1.0) - self
    }
}

impl Neg for Reals {
    type Output = Reals;

    #[inline(always)]
    fn neg(self) -> Reals {
        self.all(0.0) - self
    }
}

impl Neg for Complexes {
    type Output = Complexes;

    #[inline(always)]
    fn neg(self) -> Complexes {
        self.re.all(0.0) - self
    }
}

/// One time round a loop.
pub struct Turn<'a, const INPUTS: usize, const OUTPUTS: usize> {
    wide: Wide,
    row: usize,
    column: usize,
    width: usize,
    inputs: [Feed<'a>; INPUTS],
    outputs: [&'a mut [f64]; OUTPUTS],
    tolerance: Reals,
    /// Zero, until a value has been wrong.
    spoiled: Vector,
}

impl<const INPUTS: usize, const OUTPUTS: usize> Turn<'_, INPUTS, OUTPUTS> {
    #[inline(always)]
    fn finite(&mut self, value: Reals) -> Reals {
        self.spoiled = self.spoiled.or((value * value.all(0.0)).0);
        value
    }

    #[inline(always)]
    pub fn all(&self, value: f64) -> Reals {
        self.tolerance.all(value)
    }

    #[inline(always)]
    fn load(&self, input: usize, at: usize) -> Vector {
        let floats = &self.inputs[input].floats[at..at + 4];
        self.wide.vector([floats[0], floats[1], floats[2], floats[3]])
    }

    #[inline(always)]
    fn position(&self) -> usize {
        self.row * self.width + self.column
    }

    #[inline(always)]
    pub fn reals(&self, input: usize) -> Reals {
        Reals(self.load(input, self.position()))
    }

    #[inline(always)]
    pub fn side(&self, input: usize) -> Reals {
        match self.inputs[input] {
            Feed { floats, stride: 1 } => self.all(floats[self.row]),
            Feed { stride, .. } => Reals(self.load(input, self.row * stride + self.column)),
        }
    }

    #[inline(always)]
    pub fn complexes(&self, input: usize) -> Complexes {
        let at = 2 * self.position();
        let [re, im] = self.load(input, at).unzip(self.load(input, at + 4));
        Complexes { re: Reals(re), im: Reals(im) }
    }

    #[inline(always)]
    fn store(&mut self, output: usize, at: usize, vector: Vector) {
        self.outputs[output][at..at + 4].copy_from_slice(&vector.items());
    }

    #[inline(always)]
    pub fn give_reals(&mut self, output: usize, value: Reals) {
        self.finite(value);
        self.store(output, self.position(), value.0);
    }

    #[inline(always)]
    pub fn give_complexes(&mut self, output: usize, value: Complexes) {
        self.finite(value.re + value.im);
        let (at, [first, second]) = (2 * self.position(), value.re.0.zip(value.im.0));
        self.store(output, at, first);
        self.store(output, at + 4, second);
    }

    #[inline(always)]
    pub fn divide(&mut self, left: Reals, right: Reals) -> Reals {
        self.finite(right);
        Reals(left.0.over(right.0))
    }

    #[inline(always)]
    pub fn maximum(&mut self, left: Reals, right: Reals) -> Reals {
        self.finite(left - right);
        Reals(left.0.greater(right.0))
    }

    #[inline(always)]
    pub fn minimum(&mut self, left: Reals, right: Reals) -> Reals {
        self.finite(left - right);
        Reals(left.0.lesser(right.0))
    }

    /// The magnitude, unless the sum of squares has lost anything.
    #[inline(always)]
    pub fn modulus(&mut self, value: Complexes) -> Reals {
        let square = (value.re * value.re + value.im * value.im).0;
        let underflow = square.is_below(square.all(2e-280)).and(value.re.0.or(value.im.0));
        self.spoiled = self.spoiled.or(underflow).or(square.all(5e279).is_below(square));
        Reals(square.root())
    }

    #[inline(always)]
    pub fn less(&mut self, left: Reals, right: Reals) -> Reals {
        let gap = self.finite(right - left);
        (self.tolerance * Reals(right.0.greater((-left).0))).is_below(gap)
    }

    #[inline(always)]
    pub fn unequal(&mut self, left: Reals, right: Reals) -> Reals {
        let gap = self.finite(left - right).magnitude();
        (self.tolerance * Reals(left.magnitude().0.greater(right.magnitude().0))).is_below(gap)
    }
}
