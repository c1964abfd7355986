//! Raising errors from APL.

use super::example;
use crate::error::{ensure, error};
use crate::{Array, Error, ErrorKind, Result};

/// `⎕SIGNAL ⍵`: raises the error of that number. An empty argument raises nothing.
#[doc = example!(signal("") => "")]
pub fn signal(right: &Array) -> Result<Array> {
    signal_with(&Array::default(), right)
}

/// `⍺ ⎕SIGNAL ⍵`: raises the error of that number, with a message.
///
/// ```
/// use apl_runtime::{Array, primitives::signal_with};
///
/// let error = signal_with(&Array::from("too few"), &Array::from(5)).unwrap_err();
/// assert_eq!(error.to_string(), "LENGTH ERROR: too few");
/// ```
pub fn signal_with(left: &Array, right: &Array) -> Result<Array> {
    let mut message = left.text("an error message")?;
    if right.is_empty() {
        return Ok(Array::default());
    }
    let mut number = right.items().get(0);
    if !number.is_simple_scalar() {
        // The other form is a list of names and values.
        let pairs = super::mix(&std::mem::take(&mut number))?;
        ensure!(pairs.shape().last() == Some(&2), Domain, "⎕SIGNAL needs a number, or pairs of a name and a value");
        for at in (0..pairs.len()).step_by(2) {
            let value = pairs.items().get(at + 1);
            match pairs.items().get(at).text("a name")?.as_str() {
                "EN" => number = value,
                "EM" | "Message" => {
                    message = [message, value.text("an error message")?].join(": ").trim_start_matches(": ").into()
                }
                "Category" | "ENX" | "HelpURL" | "Vendor" => {}
                other => return Err(error!(Domain, "⎕SIGNAL does not know the name {other}")),
            }
        }
    }
    match number.single_integer("an error number")? {
        0 => {
            crate::emitted::forget_error();
            Ok(Array::int(0))
        }
        number @ (1..=999 | 1006) => Err(Error::new(ErrorKind::from_number(number as u16), message)),
        _ => Err(error!(Domain, "an error number must be from 1 to 999, not {number}")),
    }
}
