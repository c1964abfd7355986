//! Scalar code: dfns compiled to functions on unboxed numbers.
//!
//! The compiler emits such a function once, generic over [`Scalar`]. It runs on `i64` first and then on
//! [`Num`]. It has no effects, so on `None` (an array, an error, a complex number or a short stack) the plain
//! code can simply start again.

mod loops;

pub use crate::array::Num;
pub use equal as matches;
pub use loops::{Code, call, each, outer_product, reduce};

use crate::array::whole;
use crate::kernel::{halt, stack};
use crate::{Array, Settings};

/// What scalar code needs from its thread.
pub struct Context {
    settings: Settings,
    /// Recursion gives up below this address.
    stack_floor: usize,
}

/// The address at which a recursion that cannot grow the stack gives up.
pub(super) fn stack_floor() -> usize {
    let room = stack::remaining().unwrap_or(0).saturating_sub(crate::context::limits::RED_ZONE / 4);
    stack::address().saturating_sub(room)
}

impl Context {
    #[inline]
    fn new(settings: Settings) -> Self {
        Context { settings, stack_floor: stack_floor() }
    }

    /// `None` if there is no stack for another call.
    #[inline(always)]
    pub fn descend(&self) -> Option<()> {
        self.go_on().filter(|()| stack::address() > self.stack_floor)
    }

    /// `None` if a loop is to stop.
    #[inline(always)]
    pub fn go_on(&self) -> Option<()> {
        (!halt::is_due()).then_some(())
    }
}

/// A number in a register.
pub trait Scalar: Copy + Send + Sync {
    /// As any number.
    fn num(self) -> Num;
    /// `None` if this type cannot hold it.
    fn of(number: Num) -> Option<Self>;
}

impl Scalar for i64 {
    #[inline(always)]
    fn num(self) -> Num {
        Num::Int(self)
    }

    #[inline(always)]
    fn of(number: Num) -> Option<i64> {
        if let Num::Int(value) = number { Some(value) } else { None }
    }
}

impl Scalar for Num {
    #[inline(always)]
    fn num(self) -> Num {
        self
    }

    #[inline(always)]
    fn of(number: Num) -> Option<Num> {
        Some(number)
    }
}

/// A variable from outside the function: a number of an outer scalar function, or an array.
pub trait Outer: Copy {
    /// Its value, if it is one real number.
    fn number(self) -> Option<Num>;

    /// The array, if it is one.
    #[inline(always)]
    fn array(&self) -> Option<&Array> {
        None
    }
}

impl<N: Scalar> Outer for N {
    #[inline(always)]
    fn number(self) -> Option<Num> {
        Some(self.num())
    }
}

impl Outer for &Array {
    #[inline(always)]
    fn number(self) -> Option<Num> {
        self.as_number()
    }

    #[inline(always)]
    fn array(&self) -> Option<&Array> {
        Some(self)
    }
}

/// An outer variable's value.
#[inline(always)]
pub fn outer<N: Scalar>(variable: impl Outer) -> Option<N> {
    N::of(variable.number()?)
}

/// `variable[i;j;…]`
#[inline]
pub fn item<N: Scalar>(cx: &Context, variable: impl Outer, indices: &[N]) -> Option<N> {
    let array = variable.array().filter(|array| array.rank() == indices.len())?;
    let offset = indices.iter().zip(array.shape()).try_fold(0, |offset, (index, &length)| {
        let at = usize::try_from(whole(index.num())?.checked_sub(cx.settings.origin())?).ok()?;
        (at < length).then_some(offset * length + at)
    });
    N::of(array.items().number(offset?)?)
}

/// `index⊃choices`
#[inline(always)]
pub fn choose<N: Scalar, const LEN: usize>(cx: &Context, index: N, choices: [N; LEN]) -> Option<N> {
    choices.get(usize::try_from(whole(index.num())?.checked_sub(cx.settings.origin())?).ok()?).copied()
}

/// `≢variable`
#[inline]
pub fn tally<N: Scalar>(variable: impl Outer) -> Option<N> {
    int(variable.array().map_or(1, Array::tally) as i64)
}

/// A literal integer.
#[inline(always)]
pub fn int<N: Scalar>(value: i64) -> Option<N> {
    N::of(Num::Int(value))
}

/// A literal float.
#[inline(always)]
pub fn float<N: Scalar>(value: f64) -> Option<N> {
    N::of(Num::Float(value))
}

/// A guard's condition.
#[inline(always)]
pub fn truth<N: Scalar>(condition: N) -> Option<bool> {
    condition.num().boolean()
}

/// The count of `⍣`, unless it asks for an inverse.
#[inline(always)]
pub fn times<N: Scalar>(count: N) -> Option<u64> {
    whole(count.num())?.try_into().ok()
}

macro_rules! functions {
    ($($unary:ident)*; $($binary:ident)*) => {
        $(
            #[doc = concat!("`", stringify!($unary), "` on a number.")]
            #[inline]
            pub fn $unary<N: Scalar>(cx: &Context, right: N) -> Option<N> {
                N::of(right.num().$unary(&cx.settings)?)
            }
        )*
        $(
            #[doc = concat!("`", stringify!($binary), "` on numbers.")]
            #[cfg_attr(not(debug_assertions), inline(always))]
            pub fn $binary<N: Scalar>(cx: &Context, left: N, right: N) -> Option<N> {
                N::of(left.num().$binary(right.num(), &cx.settings)?)
            }
        )*
    };
}

functions! {
    conjugate negate direction reciprocal exponential natural_logarithm magnitude ceiling floor pi_times factorial not;
    add subtract multiply divide floor_divide power logarithm residue maximum minimum circular binomial and or nand nor
    less less_or_equal equal greater_or_equal greater not_equal
}
