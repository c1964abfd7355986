//! Lays out emitted tokens for people to read. A real formatter would need all of syn, at a cost to every build.

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};

/// A list that is longer than this gets a line for each item.
const WIDTH: usize = 110;

pub fn print(tokens: TokenStream) -> String {
    layout(tokens, false).trim_end().to_owned()
}

/// With `list`, each comma ends a line.
fn layout(tokens: TokenStream, list: bool) -> String {
    let (mut out, mut tokens, mut in_parameters) = (String::new(), tokens.into_iter().peekable(), false);
    while let Some(token) = tokens.next() {
        let after_word = out.ends_with(|c: char| c.is_alphanumeric() || "_\")]}?>".contains(c));
        let space = if after_word { " " } else { "" };
        match token {
            TokenTree::Ident(_) | TokenTree::Literal(_) => out += &format!("{space}{token}"),
            TokenTree::Punct(punct) => {
                let mut symbol = punct.to_string();
                let mut joint = punct.spacing() == Spacing::Joint;
                while joint
                    && let Some(TokenTree::Punct(next)) = tokens.next_if(|next| matches!(next, TokenTree::Punct(_)))
                {
                    symbol.push(next.as_char());
                    joint = next.spacing() == Spacing::Joint;
                }
                in_parameters ^= symbol == "|";
                out += &match symbol.as_str() {
                    ";" => ";\n".into(),
                    "," if list => ",\n".into(),
                    "," | ":" => format!("{symbol} "),
                    "=" | "=>" | "->" => format!(" {symbol} "),
                    "|" if !in_parameters => "| ".into(),
                    "|" | "||" => format!("{space}{symbol}"),
                    "::" if out.ends_with("use") => " ::".into(),
                    _ => symbol,
                };
            }
            TokenTree::Group(group) => {
                let (open, close) = match group.delimiter() {
                    Delimiter::Parenthesis => ("(", ")"),
                    Delimiter::Bracket => ("[", "]"),
                    Delimiter::Brace | Delimiter::None => ("{ ", " }"),
                };
                let flat = layout(group.stream(), false);
                let is_block = open == "{ " && (flat.contains('\n') || flat.len() > WIDTH);
                let keyword = ["let", "match", "return"].iter().any(|keyword| out.ends_with(keyword));
                out += if open == "{ " && (after_word || out.ends_with('|')) || keyword { " " } else { "" };
                if is_block || open == "[" && flat.len() > WIDTH {
                    let is_code = flat.contains('\n') && !starts_with_field(group.stream());
                    let inner = if is_code { flat } else { layout(group.stream(), true) };
                    out +=
                        &format!("{}\n    {}\n{}", open.trim(), inner.trim_end().replace('\n', "\n    "), close.trim());
                } else {
                    out += &format!(
                        "{open}{}{close}",
                        flat.trim_end().trim_end_matches(if open == "(" { ' ' } else { ',' })
                    );
                }
                let ends_item =
                    open == "{ " && !matches!(tokens.peek(), Some(TokenTree::Punct(punct)) if punct.as_char() != '#');
                if ends_item && tokens.peek().is_some() || out.ends_with("#[inline]") {
                    out.push('\n');
                }
            }
        }
    }
    out
}

fn starts_with_field(tokens: TokenStream) -> bool {
    matches!(tokens.into_iter().nth(1), Some(TokenTree::Punct(colon)) if colon.as_char() == ':' && colon.spacing() == Spacing::Alone)
}
