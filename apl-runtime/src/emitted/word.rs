//! What `fn name = value` accepts: a [`Function`], or a Rust function of convertible types.

use crate::{Array, Error, ErrorKind, FromArray, Function, Result, ToArray};
use std::any::Any;
use std::borrow::Borrow;
use std::fmt::Display;

/// `Signature` only keeps the implementations apart.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an APL function",
    label = "`fn name = value` needs a `Function`, or a Rust function of one or two arguments",
    note = "each argument's type must be written out, and be `FromArray`, `&[T]`, `&str` or `&Array`",
    note = "the result must be `ToArray`, or a `Result` of that, and a closure must be `Fn + Send + Sync`"
)]
pub trait Word<'a, Signature> {
    /// The function.
    fn word(self) -> Function<'a>;
}

/// A [`Function`] behind any number of references.
pub trait AsFunction<'a> {
    /// A clone of it.
    fn function(&self) -> Function<'a>;
}

impl<'a, 'f: 'a> AsFunction<'a> for Function<'f> {
    fn function(&self) -> Function<'a> {
        self.clone()
    }
}

impl<'a, F: AsFunction<'a>> AsFunction<'a> for &F {
    fn function(&self) -> Function<'a> {
        F::function(self)
    }
}

#[diagnostic::do_not_recommend]
impl<'a, F: AsFunction<'a>> Word<'a, ()> for F {
    fn word(self) -> Function<'a> {
        self.function()
    }
}

/// A type that a word may take by reference.
pub trait Borrowed {
    /// What holds it during the call.
    type Owner: FromArray + Borrow<Self>;
}

impl<T: FromArray> Borrowed for T {
    type Owner = T;
}

impl<T: FromArray> Borrowed for [T] {
    type Owner = Vec<T>;
}

impl Borrowed for str {
    type Owner = String;
}

/// What a word may return.
pub trait Outcome {
    /// As APL's result.
    fn outcome(self) -> Result<Array>;
}

impl<T: ToArray> Outcome for T {
    fn outcome(self) -> Result<Array> {
        self.into_array()
    }
}

impl<T: ToArray, E: Display + 'static> Outcome for Result<T, E> {
    fn outcome(self) -> Result<Array> {
        self.map_err(|error| apl_error(&error, &error))?.into_array()
    }
}

/// An APL error keeps its kind, even in a box. Any other is a DOMAIN ERROR.
fn apl_error(error: &dyn Any, message: &dyn Display) -> Error {
    let own = error.downcast_ref::<Error>();
    let own = own.or_else(|| error.downcast_ref::<Box<dyn std::error::Error>>()?.downcast_ref());
    let own = own.or_else(|| error.downcast_ref::<Box<dyn std::error::Error + Send + Sync>>()?.downcast_ref());
    own.cloned().unwrap_or_else(|| Error::new(ErrorKind::Domain, format_args!("{message:#}")))
}

macro_rules! argument {
    ($array:ident as $type:ident) => {
        $type::from_array($array)?
    };
    ($array:ident as &$type:ident) => {
        $type::Owner::from_array($array)?.borrow()
    };
}

macro_rules! words {
    ($($constructor:ident<$($type:ident: [$($bound:tt)*]),*>($($array:ident: [$($parameter:tt)*]),*) as $signature:ty;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<'a, F, R: Outcome, $($type: $($bound)*),*> Word<'a, (R, $signature)> for F
        where
            F: Fn($($($parameter)*),*) -> R + Send + Sync + 'a,
        {
            fn word(self) -> Function<'a> {
                Function::$constructor(move |$($array),*| self($(argument!($array as $($parameter)*)),*).outcome())
            }
        }
    )*};
}

/// Marks an argument that is taken by value.
pub struct Owned<T>(T);

words! {
    from_monadic<W: [FromArray]>(right: [W]) as (Owned<W>,);
    from_monadic<W: [Borrowed + ?Sized]>(right: [&W]) as (Box<W>,);
    from_dyadic<A: [FromArray], W: [FromArray]>(left: [A], right: [W]) as (Owned<A>, Owned<W>);
    from_dyadic<A: [Borrowed + ?Sized], W: [FromArray]>(left: [&A], right: [W]) as (Box<A>, Owned<W>);
    from_dyadic<A: [FromArray], W: [Borrowed + ?Sized]>(left: [A], right: [&W]) as (Owned<A>, Box<W>);
    from_dyadic<A: [Borrowed + ?Sized], W: [Borrowed + ?Sized]>(left: [&A], right: [&W]) as (Box<A>, Box<W>);
}

/// So that `?` works on the standard library's errors in a function that returns APL's.
macro_rules! domain_errors {
    ($($type:ty),*) => {$(
        impl From<$type> for Error {
            fn from(error: $type) -> Error {
                apl_error(&error, &error)
            }
        }
    )*};
}

domain_errors!(
    std::num::ParseIntError,
    std::num::ParseFloatError,
    std::num::TryFromIntError,
    std::str::Utf8Error,
    std::string::FromUtf8Error,
    std::fmt::Error,
    std::io::Error,
    Box<dyn std::error::Error>,
    Box<dyn std::error::Error + Send + Sync>
);
