//! How a Rust value gets into a macro call.

use super::{Input, input};
use crate::ToArray;

/// What a free name or `name = value` accepts. `Name` is a type that is spelled like it, for rustc's message.
#[diagnostic::on_unimplemented(
    message = "APL cannot read `{Name}`, which has the type `{Self}`",
    label = "this is not an array",
    note = "APL accepts numbers, `bool`, `char`, strings and `Array`, and slices, fixed arrays, `Vec`s, ranges and tuples of those",
    note = "a type of your own needs `#[derive(ToArray)]`, unless the APL reads only its fields, as in `name.field`",
    note = "a `Result` needs its `?` first, and a guard or another wrapper comes in as `name = &*wrapper`",
    note = "to pass a function, write `fn name = value`"
)]
pub trait Capture<Name> {
    /// Converts the value that APL knows as `name`.
    fn capture<'a>(self, name: &str) -> Input<'a>
    where
        Self: 'a;
}

#[diagnostic::do_not_recommend]
impl<Name, T: ToArray> Capture<Name> for T {
    #[inline]
    fn capture<'a>(self, name: &str) -> Input<'a>
    where
        Self: 'a,
    {
        input(self, name)
    }
}
