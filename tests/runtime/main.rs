//! The runtime used by hand, with no macro.

mod closures;
mod collections;
mod conversions;
mod foreign;
mod pervasion;

/// Checks the shape and the items of a result, as `{:?}` shows them.
macro_rules! is {
    ($result:expr, $expected:expr) => {
        assert_eq!(format!("{:?}", $result.unwrap()), $expected)
    };
}

/// Checks an error's kind, and that its message names what was at fault.
macro_rules! refuses {
    ($result:expr, $kind:ident, $named:expr) => {{
        let error: apl_runtime::Error = $result.unwrap_err();
        assert_eq!(error.kind(), apl_runtime::ErrorKind::$kind, "{error}");
        assert!(error.message().contains($named), "{error}");
    }};
}
use {is, refuses};
