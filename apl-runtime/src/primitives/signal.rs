//! Raising errors from APL.

use super::example;
use crate::error::{Report, ensure, error};
use crate::{Array, Error, ErrorKind, Result};

/// `⎕SIGNAL ⍵`: raises the error of that number. An empty argument raises nothing.
#[doc = example!(signal("") => "")]
pub fn signal(right: &Array) -> Result<Array> {
    raise(None, right)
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
    raise(Some(left.text("an error message")?), right)
}

fn raise(event_message: Option<String>, right: &Array) -> Result<Array> {
    right.ensure_list("the argument of ⎕SIGNAL")?;
    let Some(first) = right.iter().next() else { return Ok(right.clone()) };
    if first.depth() > 0 {
        ensure!(event_message.is_none(), Domain, "⎕SIGNAL takes no left argument with names and values");
        return Err(described_error(&first)?);
    }
    let number = first.single_integer("an error number")?;
    if number == 0 {
        ensure!(event_message.is_none(), Domain, "⎕SIGNAL 0 takes no left argument");
        crate::context::set_trapped_error(None);
        return Ok(right.clone());
    }
    Err(numbered_error(number, Report { event_message: event_message.unwrap_or_default(), ..Report::default() })?)
}

fn numbered_error(number: i64, report: Report) -> Result<Error> {
    ensure!(matches!(number, 1..=999 | 1006), Domain, "an error number must be from 1 to 999, not {number}");
    let parts = [report.event_message.as_str(), report.message.as_str()];
    let parts: Vec<&str> = parts.into_iter().filter(|part| !part.is_empty()).collect();
    Ok(Error::new(ErrorKind::from_number(number as u16), parts.join(": ")).with_report(report))
}

/// The error that a list of `⎕DMX`'s names and values describes.
fn described_error(description: &Array) -> Result<Error> {
    let pairs = if description.rank() == 2 { description.rows()? } else { description.clone() };
    let mut number = None;
    let mut report = Report::default();
    for pair in &pairs {
        let (Some(name), Some(value), [2], 0 | 1) = (pair.get(&[0]), pair.get(&[1]), pair.shape(), pairs.rank()) else {
            return Err(error!(Domain, "⎕SIGNAL needs a number, or enclosed pairs of a name and a value"));
        };
        match name.text("a name")?.as_str() {
            "EN" => number = Some(value.single_integer("EN")?),
            "ENX" => report.sub_number = value.single_integer("ENX")?,
            "EM" => report.event_message = value.text("EM")?,
            "Message" => report.message = value.text("Message")?,
            "Category" => report.category = value.text("Category")?,
            "Vendor" => report.vendor = value.text("Vendor")?,
            "HelpURL" => report.help_url = value.text("HelpURL")?,
            "OSError" => report.os_error = os_error(&value)?,
            other => return Err(error!(Domain, "⎕SIGNAL cannot set `{other}`")),
        }
    }
    numbered_error(number.ok_or_else(|| error!(Domain, "⎕SIGNAL needs EN among the names"))?, report)
}

fn os_error(value: &Array) -> Result<(i64, i64, String)> {
    let items: Vec<Array> = value.iter().take(4).collect();
    let [origin, code, text] = &items[..] else { return Err(error!(Domain, "OSError has three items")) };
    Ok((origin.single_integer("OSError")?, code.single_integer("OSError")?, text.text("OSError")?))
}
