//! Joins scalar functions on arrays into chains, so that no array stands between them.

use super::translate::Translator;
use crate::constant::Constant;
use crate::facts::Class;
use crate::glyphs::Op;
use crate::ir::small::{Action, Link, Step};

/// With more, the chain's loop runs out of registers.
const MOST_LINKS: usize = 8;

/// Whether the bounds of its arguments tell that no item can fail.
fn can_join(translator: &Translator<'_>, link: &Link) -> bool {
    use Op::*;
    let is_known = match link.op {
        Add | Subtract | Multiply | Maximum | Minimum | Negate | Magnitude => true,
        Less | LessOrEqual | Equal | GreaterOrEqual | Greater | NotEqual => true,
        And | Or | Not => link.arguments.iter().all(|&value| translator.fact(value).class == Class::Boolean),
        Power => translator.program.constant(link.arguments[1]).and_then(Constant::integer) == Some(2),
        _ => false,
    };
    is_known && !translator.is_scalar(link.result)
}

/// A scalar function has no effect and no error here, so it may move down to its only reader.
pub fn joined(translator: &Translator<'_>, mut steps: Vec<Step>) -> Vec<Step> {
    let mut done = Vec::new();
    while let Some(mut step) = steps.pop() {
        if let Action::Chain(links) = &mut step.action
            && can_join(translator, &links[0])
        {
            for position in (0..steps.len()).rev().take(8 * MOST_LINKS) {
                let Action::Chain(earlier) = &steps[position].action else { continue };
                let reads =
                    links.iter().flat_map(|link| &link.arguments).filter(|&&value| value == earlier[0].result).count();
                let is_inside = reads > 0 && translator.uses.get(earlier[0].result.0) == Some(&reads);
                if is_inside && links.len() < MOST_LINKS && can_join(translator, &earlier[0]) {
                    links.insert(0, earlier[0].clone());
                    steps.remove(position);
                }
            }
        }
        done.push(step);
    }
    done.reverse();
    done
}
