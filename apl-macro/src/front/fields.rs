//! The Rust that reads `orders.price`. Which values on the path are collections is for rustc to find out.

use super::Runtime;
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

/// A value that converts to the fields at the end of the path.
pub fn read(owner: TokenStream, path: &[Ident], runtime: &Runtime) -> TokenStream {
    let Some((last, earlier)) = path.split_last() else { return quote!(&#owner) };
    let module = quote!(#runtime::__private::fields);
    let column = follow(owner, earlier, last, &module);
    quote!(#module::Column({
        #[allow(unused_imports)]
        use #module::{Many as _, One as _};
        #column
    }))
}

fn follow(owner: TokenStream, earlier: &[Ident], last: &Ident, module: &TokenStream) -> TokenStream {
    let item = Ident::new("item", Span::mixed_site());
    let records = quote!((&#module::Dot(&#owner)).records());
    match earlier.split_first() {
        None => quote!(#records.column(|#item| &#item.#last)),
        Some((first, rest)) => {
            let rest = follow(quote!(#item.#first), rest, last, module);
            quote!(#records.within(|#item| #rest))
        }
    }
}
