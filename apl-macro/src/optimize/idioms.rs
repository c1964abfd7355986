//! Pairs of calls that one runtime function does better, because the array between them need not exist.

use crate::ir::Argument::{self, Borrowed, Flag, Indices, Optional};
use crate::ir::{Callee, Instruction, Program, Value};

pub fn replace(program: &mut Program) {
    let uses = program.use_counts();
    program.rewrite_blocks(|_, block| {
        let mut out: Vec<Instruction> = Vec::new();
        for instruction in std::mem::take(&mut block.instructions) {
            // An enclosure between the two is part of one idiom.
            let span =
                if out.last().is_some_and(|last| matches!(last.callee, Callee::Pure("arrange"))) { 2 } else { 1 };
            let before = &out[out.len().saturating_sub(span)..];
            match before
                .iter()
                .all(|earlier| uses[earlier.result.0] == 1)
                .then(|| merged(before, &instruction))
                .flatten()
            {
                Some((callee, arguments)) => {
                    // Of `(⊂⍋⍵)⌷⍵` and `⊃⍋⍵`, only the grade can fail.
                    let at = if matches!(callee, Callee::Runtime("sort_cells" | "first_of_grade")) {
                        before[0].at
                    } else {
                        instruction.at
                    };
                    out.truncate(out.len() - span);
                    out.push(Instruction { callee, arguments, at, ..instruction });
                }
                None => out.push(instruction),
            }
        }
        block.instructions = out;
    });
}

/// Whether it grades down, and what it grades.
fn as_grade(instruction: &Instruction) -> Option<(bool, Value)> {
    let (function @ ("grade_up" | "grade_down"), None, graded) = instruction.as_primitive()? else { return None };
    Some((function == "grade_down", graded))
}

fn merged(before: &[Instruction], last: &Instruction) -> Option<(Callee, Vec<Argument>)> {
    match (before, &last.callee, &last.arguments[..]) {
        ([grade], Callee::Runtime("index"), [Borrowed(array), Indices(indices)])
            if indices[..] == [Some(grade.result)] =>
        {
            let (descending, _) = as_grade(grade).filter(|(_, graded)| graded == array)?;
            Some((Callee::Runtime("sort"), vec![Flag(descending), Borrowed(*array), Argument::Site(grade.at)]))
        }
        ([grade, enclosed], ..) => {
            let (descending, array) = as_grade(grade)?;
            let encloses = matches!(&enclosed.arguments[..], [Argument::Shape(shape), Argument::List(items)] if shape.is_empty() && items[..] == [grade.result]);
            let selects = last.as_primitive() == Some(("squad", Some(enclosed.result), array));
            (encloses && selects).then(|| (Callee::Runtime("sort_cells"), vec![Flag(descending), Borrowed(array)]))
        }
        ([pieces], Callee::Operator("each"), [f, Optional(None), Borrowed(argument)]) if *argument == pieces.result => {
            if let Some(("split", None, array)) = pieces.as_primitive() {
                return Some((
                    Callee::Operator("each_row"),
                    vec![f.clone(), Borrowed(array), Argument::Site(pieces.at)],
                ));
            }
            let (function, Some(marks), array) = pieces.as_primitive()? else { return None };
            let name = match function {
                "partition" => "each_partition",
                "partitioned_enclose" => "each_partitioned_enclose",
                _ => return None,
            };
            Some((Callee::Operator(name), vec![f.clone(), Borrowed(marks), Borrowed(array), Argument::Site(pieces.at)]))
        }
        ([earlier], ..) if last.as_primitive() == Some(("first", None, earlier.result)) => {
            if let Some((descending, array)) = as_grade(earlier) {
                return Some((Callee::Runtime("first_of_grade"), vec![Flag(descending), Borrowed(array)]));
            }
            let ("reverse", None, array) = earlier.as_primitive()? else { return None };
            Some((Callee::Runtime("last"), vec![Borrowed(array)]))
        }
        _ => None,
    }
}
