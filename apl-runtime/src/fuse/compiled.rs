//! What the emitted code builds a loop of: real and complex numbers, four at a time.
//!
//! A value that is not finite stays so through sums and products. It is looked for only where it could be lost.
#![allow(missing_docs, reason = "a method with no comment is the scalar function of its name")]

use crate::kernel::sweep::{Layout, Place, Runs};
use crate::kernel::vector::Vector;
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

/// The inputs and the outputs that are complex, and the inputs that are an [`Input::Side`], as sets.
pub struct Sets<const INPUTS: u64, const OUTPUTS: u64, const SIDES: u64>;

impl<const INPUTS: u64, const OUTPUTS: u64, const SIDES: u64> Layout for Sets<INPUTS, OUTPUTS, SIDES> {
    const PAIRED_INPUTS: u64 = INPUTS;
    const PAIRED_OUTPUTS: u64 = OUTPUTS;
    const SIDES: u64 = SIDES;
}

/// What one run of a loop works on.
pub struct Block<'a, 'b> {
    pub(super) runs: Runs<'a, 'b>,
    pub(super) tolerance: f64,
}

impl Block<'_, '_> {
    #[inline(always)]
    pub fn each<L: Layout, const INPUTS: usize, const OUTPUTS: usize>(
        self,
        body: impl Fn(&mut Turn<'_, L, INPUTS, OUTPUTS>),
    ) -> bool {
        let Block { runs, tolerance } = self;
        let wide = runs.wide;
        wide.run(
            #[inline(always)]
            move || {
                let mut spoiled = wide.vector([0.0; 4]);
                let tolerance = Reals(spoiled.all(tolerance));
                let swept = runs.sweep(
                    #[inline(always)]
                    |place| {
                        let mut turn = Turn { place, tolerance, spoiled };
                        body(&mut turn);
                        spoiled = turn.spoiled;
                    },
                );
                swept.is_some() && wide.equal(spoiled.items(), [0.0; 4]) == 0b1111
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
pub struct Turn<'a, L, const INPUTS: usize, const OUTPUTS: usize> {
    place: Place<'a, L, INPUTS, OUTPUTS>,
    tolerance: Reals,
    /// Zero, until a value has been wrong.
    spoiled: Vector,
}

impl<L: Layout, const INPUTS: usize, const OUTPUTS: usize> Turn<'_, L, INPUTS, OUTPUTS> {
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
    pub fn reals(&self, input: usize) -> Reals {
        Reals(self.place.load(input, 0))
    }

    #[inline(always)]
    pub fn complexes(&self, input: usize) -> Complexes {
        let [re, im] = self.place.load(input, 0).unzip(self.place.load(input, 1));
        Complexes { re: Reals(re), im: Reals(im) }
    }

    #[inline(always)]
    pub fn give_reals(&mut self, output: usize, value: Reals) {
        self.finite(value);
        self.place.store(output, 0, value.0);
    }

    #[inline(always)]
    pub fn give_complexes(&mut self, output: usize, value: Complexes) {
        self.finite(value.re + value.im);
        let [first, second] = value.re.0.zip(value.im.0);
        self.place.store(output, 0, first);
        self.place.store(output, 1, second);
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
