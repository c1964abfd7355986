//! Literals, variables, and values from Rust.

use crate::array::Items;
use crate::error::{ensure, error};

use crate::kernel::loan::Lease;

use crate::primitives;
use crate::scalar::Num;
use crate::{Array, Result, ToArray};
use std::io::Write;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// A literal integer.
#[inline]
pub fn int(value: i64) -> Array {
    Array::int(value)
}

/// A literal float.
#[inline]
pub fn float(value: f64) -> Array {
    Array::float(value)
}

/// A literal complex number.
pub fn complex(re: f64, im: f64) -> Array {
    Array::complex(num_complex::Complex64::new(re, im))
}

/// A literal character.
#[inline]
pub fn character(value: char) -> Array {
    Array::character(value)
}

/// A literal vector of integers, in the narrowest type.
pub fn ints(values: &[i64]) -> Array {
    Array::of_integers(values.iter().copied())
}

/// A literal vector of floats.
pub fn floats(values: &[f64]) -> Array {
    Array::copied_if_short(&[values.len()], Items::F64(values)).unwrap_or_else(|| values.into())
}

/// A literal string.
pub fn text(value: &str) -> Array {
    let short = value.is_ascii().then(|| Array::copied_if_short(&[value.len()], Items::Latin(value.as_bytes())));
    short.flatten().unwrap_or_else(|| value.into())
}

/// A literal too long and mixed to spell out in Rust, as the text that `⍎` reads.
pub fn literal(source: &str) -> Result<Array> {
    primitives::execute(&source.into())
}

/// Arrays side by side.
pub fn strand(items: &[&Array]) -> Array {
    arrange(&[items.len()], items)
}

/// A nested array whose items the compiler made one by one.
pub fn arrange(shape: &[usize], items: &[&Array]) -> Array {
    let integer = |item: &&Array| if let Some(Num::Int(value)) = item.as_number() { Some(value) } else { None };
    if shape.len() == 1 && items.iter().all(|item| integer(item).is_some()) {
        return Array::of_integers(items.iter().map(|item| integer(item).unwrap_or(0)));
    }
    Array::new(shape, items.iter().map(|&item| item.clone()).collect::<Vec<Array>>())
}

/// `[a ⋄ b]`, from `(a ⋄ b)`.
pub fn block(cells: &Array) -> Result<Array> {
    primitives::mix(&cells.map(|cell| Ok(cell.at_least_vector()?.into_owned()))?)
}

/// What goes to one of `count` names in a multiple assignment.
pub fn share(values: &Array, position: usize, count: usize) -> Result<Array> {
    ensure!(values.rank() <= 1, Rank, "an array of shape {:?} cannot be shared among names", values.shape());
    ensure!(values.len() == 1 || values.len() == count, Length, "{} values are given for {count} names", values.len());
    Ok(crate::scalar::conformed_item(values, position))
}

/// `(left⌷array)←values`
pub fn assign_squad(array: Array, left: &Array, values: &Array) -> Result<Array> {
    primitives::select::with_squad_indices(None, left, array.rank(), |indices| {
        primitives::assign(array, indices, values)
    })
}

/// `≡⍵` from `⎕ML←2` on.
pub fn unsigned_depth(right: &Array) -> Result<Array> {
    Ok(Array::int(right.depth() as i64))
}

/// `⎕←⍵`
pub fn print(value: &Array) -> Result<()> {
    // The macro is what a test harness captures, but it panics if standard output is closed.
    let written = std::io::stdout().flush().and_then(|()| {
        std::panic::catch_unwind(|| println!("{value}")).map_err(|_| std::io::ErrorKind::BrokenPipe.into())
    });
    written.map_err(|cause| error!(Domain, "standard output cannot be written: {cause}"))
}

/// A variable that an inner function modifies.
#[derive(Clone)]
pub struct Shared(Arc<Mutex<Array>>);

impl Shared {
    /// A new variable.
    pub fn new(value: Array) -> Self {
        Shared(Arc::new(Mutex::new(value)))
    }

    fn lock(&self) -> MutexGuard<'_, Array> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The value now.
    pub fn get(&self) -> Array {
        self.lock().clone()
    }

    /// Assigns it.
    pub fn set(&self, value: Array) {
        *self.lock() = value;
    }

    /// The only copy of the value, to be changed in place and set again. Nothing may read it in between.
    pub fn take(&self) -> Array {
        std::mem::replace(&mut self.lock(), Array::int(0))
    }
}

/// A Rust value, for the length of one macro call.
pub type Input<'a> = Result<Lease<'a, Array>>;

/// Converts the Rust value that APL knows as `name`.
#[inline]
pub fn input<'a, T: ToArray + 'a>(value: T, name: &str) -> Input<'a> {
    value.into_lease().map_err(|error| naming(error, name))
}

/// The converted value, where it lies.
#[inline]
pub fn borrowed<'a>(input: &'a Input<'_>) -> Result<&'a Array> {
    input.as_deref().map_err(Clone::clone)
}

#[cold]
fn naming(error: crate::Error, name: &str) -> crate::Error {
    crate::Error::new(error.kind(), format_args!("in `{name}`, {}", error.message()))
}
