//! The little of Rust's grammar that the derives and `apl_fn!` need. syn's own parser of items would add seconds to
//! every user's first build.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

pub fn trees(stream: TokenStream) -> Vec<TokenTree> {
    stream.into_iter().collect()
}

pub fn is_punct(token: &TokenTree, symbol: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == symbol)
}

pub fn is_word(token: &TokenTree, word: &str) -> bool {
    matches!(token, TokenTree::Ident(ident) if ident == word)
}

pub fn as_group(token: &TokenTree, delimiter: Delimiter) -> Option<&Group> {
    match token {
        TokenTree::Group(group) if group.delimiter() == delimiter => Some(group),
        _ => None,
    }
}

/// Opens the invisible groups in which `macro_rules!` passes a type or a visibility.
pub fn flattened(stream: TokenStream) -> Vec<TokenTree> {
    let open = |token: TokenTree| match as_group(&token, Delimiter::None) {
        Some(group) => flattened(group.stream()),
        None => vec![token],
    };
    stream.into_iter().flat_map(open).collect()
}

/// The position of the first wanted token outside all angle brackets. Those brackets themselves count as outside.
pub fn find(tokens: &[TokenTree], is_wanted: impl Fn(&TokenTree) -> bool) -> Option<usize> {
    let mut depth = 0;
    for (at, token) in tokens.iter().enumerate() {
        let ends_an_arrow = is_punct(token, '>') && at > 0 && is_punct(&tokens[at - 1], '-');
        if ends_an_arrow {
            continue;
        }
        depth -= i32::from(is_punct(token, '>'));
        if depth <= 0 && is_wanted(token) {
            return Some(at);
        }
        depth += i32::from(is_punct(token, '<'));
    }
    None
}

/// What comes before and after the first such symbol.
pub fn split_once(tokens: &[TokenTree], symbol: char) -> Option<(&[TokenTree], &[TokenTree])> {
    find(tokens, |token| is_punct(token, symbol)).map(|at| (&tokens[..at], &tokens[at + 1..]))
}

/// The items of a list with commas.
pub fn list(mut tokens: &[TokenTree]) -> Vec<&[TokenTree]> {
    let mut items = Vec::new();
    while !tokens.is_empty() {
        let (item, rest) = split_once(tokens, ',').unwrap_or((tokens, &[]));
        items.push(item);
        tokens = rest;
    }
    items
}

/// What stands between leading angle brackets, and what follows them.
pub fn angled(tokens: &[TokenTree]) -> (&[TokenTree], &[TokenTree]) {
    let close = find(tokens, |token| is_punct(token, '>')).filter(|_| is_punct(&tokens[0], '<'));
    close.map_or((&[], tokens), |close| (&tokens[1..close], &tokens[close + 1..]))
}

/// The insides of the leading attributes, and what follows them and any `pub`.
pub fn after_attributes(mut tokens: &[TokenTree]) -> (Vec<Vec<TokenTree>>, &[TokenTree]) {
    let mut attributes = Vec::new();
    while let [hash, TokenTree::Group(inside), rest @ ..] = tokens
        && is_punct(hash, '#')
    {
        attributes.push(trees(inside.stream()));
        tokens = rest;
    }
    let is_scope = |token: &TokenTree| {
        let first = as_group(token, Delimiter::Parenthesis).and_then(|group| group.stream().into_iter().next());
        first.is_some_and(|first| ["crate", "self", "super", "in"].iter().any(|word| is_word(&first, word)))
    };
    let rest = match tokens {
        [word, scope, rest @ ..] if is_word(word, "pub") && is_scope(scope) && !rest.is_empty() => rest,
        [word, rest @ ..] if is_word(word, "pub") => rest,
        rest => rest,
    };
    (attributes, rest)
}

#[test]
fn commas_and_arrows_in_generics_do_not_split() {
    let tokens = trees(quote::quote!(a: Map<K, Box<dyn Fn(A, B) -> C>>, b: u8,));
    assert_eq!(list(&tokens).iter().map(|item| item[0].to_string()).collect::<Vec<_>>(), ["a", "b"]);
    assert!(is_punct(&angled(&tokens[3..]).1[0], ','));
}
