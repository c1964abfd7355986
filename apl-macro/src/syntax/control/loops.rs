//! `:While`, `:Repeat` and `:For`.

use super::{Builder, Clause, Mark};
use crate::constant::Constant;
use crate::diagnostic::{Class, Offset, Result};
use crate::syntax::chart::Node;
use crate::syntax::keyword::Keyword;
use crate::syntax::lexer::Kind;
use crate::syntax::spell::{grouped, hidden_name, spell};
use crate::syntax::tree::{Statement, Tree};
use crate::system_names::{IOTA_COUNT, IOTA_ITEM, IOTA_RANGE, IOTA_START, RAVEL_ITEM, SystemFunction};

/// Whether the trees are sure to be the argument of the primitive before them, and not its operator.
fn is_argument(trees: &[Tree]) -> bool {
    let is_function =
        |tree: &Tree| matches!(tree.kind(), Some(Kind::Primitive(glyph)) if glyph.as_operator().is_none());
    match trees {
        [] | [Tree::Brackets(_) | Tree::Braces(_), ..] => false,
        [name, next, ..] if name.name().is_some() => is_function(next) || matches!(next, Tree::Brackets(_)),
        [first, ..] => first.symbol().is_none() || is_function(first),
    }
}

fn applies<'t>(symbol: &str, trees: &'t [Tree]) -> Option<&'t [Tree]> {
    let (function, argument) = trees.split_first()?;
    (function.symbol() == Some(symbol) && is_argument(argument)).then_some(argument)
}

/// Whether the trees are sure to give one whole number from 0 up.
fn is_count(trees: &[Tree]) -> bool {
    let is_literal =
        |tree: &Tree| matches!(tree.kind(), Some(Kind::Literal(number)) if Constant::integer(number) >= Some(0));
    applies("≢", trees).is_some() || matches!(trees, [only] if is_literal(only))
}

impl Builder<'_> {
    fn loop_body(&mut self, opener: Keyword, at: Offset, again: Mark, exit: Mark) -> Result<Clause> {
        self.loops.push((again, exit));
        self.loop_exits.push(exit);
        let clause = self.block_in(opener, at);
        self.loops.pop();
        clause
    }

    pub(super) fn leave_round(&mut self, clause: &Clause) -> Result<()> {
        clause.bare()?;
        let Some(&(again, exit)) = self.loops.last() else {
            let message = format!("this {} stands outside any loop", clause.keyword);
            return Class::Syntax.fail(clause.at, message, "`:Return` leaves the function");
        };
        self.nodes.push(Node::Jump(if clause.keyword == Keyword::Leave { exit } else { again }));
        Ok(())
    }

    pub(super) fn repetition(&mut self, opener: Clause) -> Result<()> {
        let Clause { keyword, at, .. } = opener;
        let [head, again, exit] = [(); 3].map(|()| self.mark());
        self.place(head);
        match keyword {
            Keyword::While => self.condition(opener, exit)?,
            _ => opener.bare()?,
        }
        let clause = self.loop_body(keyword, at, again, exit)?;
        self.place(again);
        if clause.keyword == Keyword::Until {
            self.condition(clause, head)?;
        } else {
            self.close(keyword, &clause)?;
            self.nodes.push(Node::Jump(head));
        }
        self.place(exit);
        Ok(())
    }

    pub(super) fn iteration(&mut self, opener: Clause) -> Result<()> {
        let Clause { at, rest: mut names, .. } = opener;
        let Some(middle) = names.iter().position(|tree| tree.keyword().is_some()).filter(|&middle| middle > 0) else {
            return Class::Syntax.fail(at, "this `:For` lacks its name or its `:In`", "write `:For name :In array`");
        };
        let rest = names.split_off(middle + 1);
        let word = names.remove(middle);
        let keyword = word.keyword().unwrap_or(Keyword::In);
        let values = Clause { keyword, at: word.at(), rest }.expression()?;
        let is_zipped = keyword == Keyword::InEach && (names.len() > 1 || names[0].name().is_none());
        let mut parts = vec![
            ('V', hidden_name("values", self.nodes.len(), at)),
            ('I', hidden_name("index", self.nodes.len(), at)),
            ('N', hidden_name("end", self.nodes.len(), at)),
            ('X', grouped(names)),
        ];
        let item = self.prepare(values, is_zipped, at, &mut parts);
        let [head, exit] = [(); 2].map(|()| self.mark());
        self.place(head);
        self.jump_unless(spell("I<N", at, &parts), exit);
        self.write(item, at, &parts);
        self.write("I←I+1", at, &parts);
        let clause = self.loop_body(Keyword::For, at, head, exit)?;
        self.nodes.push(Node::Jump(head));
        self.place(exit);
        self.close(Keyword::For, &clause)
    }

    /// Sets up a counter `I` that stops at `N`, and gives the pattern that assigns an item. `⍳` makes no array.
    fn prepare(
        &mut self,
        values: Statement,
        is_zipped: bool,
        at: Offset,
        parts: &mut Vec<(char, Tree)>,
    ) -> &'static str {
        let helper = |function: &'static SystemFunction| Tree::token(Kind::SystemFunction(function), at);
        parts.extend(
            [('R', &IOTA_RANGE), ('S', &IOTA_START), ('C', &IOTA_COUNT), ('G', &IOTA_ITEM), ('A', &RAVEL_ITEM)]
                .map(|(letter, function)| (letter, helper(function))),
        );
        let (source, setup, item) = match applies("⍳", &values) {
            _ if is_zipped => (&values[..], ["V←,⊃,¨/⊂¨¨E", "I←0", "N←≢V"].as_slice(), "X←V A I"),
            Some(count) if is_count(count) => (count, ["I←⎕IO", "N←I+E"].as_slice(), "X←I"),
            Some(shape) => (shape, ["V←R E", "I←S V", "N←I+C V"].as_slice(), "X←V G I"),
            None => (&values[..], ["V←,E", "I←0", "N←≢V"].as_slice(), "X←V A I"),
        };
        parts.push(('E', grouped(source.to_vec())));
        setup.iter().for_each(|pattern| self.write(pattern, at, parts));
        item
    }
}
