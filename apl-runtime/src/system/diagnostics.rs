//! `⎕DM`, `⎕DMX` and `⎕EM`: what the last trapped error was.

use super::record::Layout;
use super::text::{string, strings, vector};
use crate::context::trapped_error;
use crate::error::{Report, ensure};
use crate::{Array, Error, ErrorKind, Result};

/// `⎕EM ⍵`
pub fn em(right: &Array) -> Result<Array> {
    let mut messages = Vec::new();
    for number in right.integer_list("an error number")? {
        ensure!(number >= 0, Domain, "an error number must be 0 or more, not {number}");
        let name = u16::try_from(number).ok().and_then(|number| ErrorKind::from_number(number).name());
        messages.push(name.map_or_else(|| format!("ERROR NUMBER {number}"), String::from));
    }
    match &messages[..] {
        [message] if right.rank() == 0 => string(message),
        _ => strings(messages.iter().map(String::as_str)),
    }
}

/// `⎕DM`
pub fn dm() -> Result<Array> {
    let Some(error) = trapped_error() else { return strings([]) };
    let (line, column) = error.line_and_column().unwrap_or_default();
    let caret = format!("{:column$}∧", "");
    strings([report(&error).event_message.as_str(), &line, &caret])
}

/// `⎕DMX`
pub fn dmx() -> Result<Array> {
    let error = trapped_error();
    let report = error.as_ref().map(report).unwrap_or_default();
    let (origin, code, description) = &report.os_error;
    let fields = [
        ("Category", string(&report.category)?),
        ("DM", dm()?),
        ("EM", string(&report.event_message)?),
        ("EN", error.map_or(0, |error| error.kind().number()).into()),
        ("ENX", report.sub_number.into()),
        ("HelpURL", string(&report.help_url)?),
        ("InternalLocation", vector(vec![string("")?, 0.into()], Array::default())?),
        ("Message", string(&report.message)?),
        ("OSError", vector(vec![(*origin).into(), (*code).into(), string(description)?], Array::default())?),
        ("Vendor", string(&report.vendor)?),
    ];
    let (names, values): (Vec<&str>, Vec<Array>) = fields.into_iter().unzip();
    Layout::new(&names)?.record(values)
}

fn report(error: &Error) -> Report {
    let plain = || Report { message: error.message().into(), ..Report::default() };
    let mut report = error.report().cloned().unwrap_or_else(plain);
    if report.event_message.is_empty() {
        report.event_message = error.kind().to_string();
    }
    report
}
