//! Assignments, control structures, traditional functions and the whole program.

use crate::types::{Item, Length, Type};
use crate::values::enclosed;
use crate::writer::{Variable, Writer};

/// The templates that one statement of the program may use, with all that it holds.
const FUEL: usize = 12;
const DEPTH: usize = 3;

fn indented(lines: Vec<String>) -> impl Iterator<Item = String> {
    lines.into_iter().map(|line| format!("  {line}"))
}

impl Writer<'_> {
    pub fn program(&mut self) -> String {
        let mut lines = Vec::new();
        if self.origin == 0 {
            lines.push("⎕IO←0".into());
        }
        for _ in 0..self.rng.u8(2..=4) {
            self.fuel = FUEL;
            lines.extend(self.top_statement());
        }
        // Variables that are left out end their lives early.
        let mut shown = self.scope.variables.clone();
        shown.retain(|variable| variable.owner.is_some() && self.chance(85));
        let mut results: Vec<String> = shown.into_iter().map(|variable| variable.name).collect();
        let last = self.any_type();
        self.fuel = FUEL;
        results.push(self.operand(&last, 2));
        lines.push(results.join(" "));
        lines.join("\n")
    }

    fn top_statement(&mut self) -> Vec<String> {
        let mut lines = match self.rng.u8(..20) {
            0..5 => vec![self.definition(DEPTH, "\n  ")],
            5..7 => self.traditional_function(),
            7..10 => return self.structure(2),
            10..13 => return vec![self.assignment_from_loop(2)],
            _ => return vec![self.assignment(DEPTH)],
        };
        let function = self.scope.functions.last().cloned().expect("one was just defined");
        let each = self.chance(40).then(|| self.length());
        let result = each.map_or(function.result.clone(), |length| function.result.enclosed().with(&[length]));
        let call = self.call(&function, each, 1);
        lines.push(format!("{}←{call}", self.declare(&result)));
        lines
    }

    pub fn assignment(&mut self, depth: usize) -> String {
        let mut variables = self.scope.variables.clone();
        variables.retain(|variable| variable.owner.is_some());
        match (self.rng.u8(..20), self.pick_recent(&variables)) {
            (0..10, Some(variable)) => self.update(&variable, depth.min(2)),
            (10, _) if depth > 0 && self.fuel > 0 => self.assignment_from_loop(depth - 1),
            (11, _) => {
                let types = [self.any_type(), self.any_type()];
                let values = self.strand(&types, depth.min(1));
                format!("{}←{values}", self.declare_all(&types))
            }
            _ => self.new_variable(depth),
        }
    }

    fn new_variable(&mut self, depth: usize) -> String {
        let ty = self.any_type();
        let value = self.value(&ty, depth);
        format!("{}←{value}", self.declare(&ty))
    }

    fn assignment_from_loop(&mut self, depth: usize) -> String {
        self.fuel -= 1;
        let state: Vec<Type> = (0..self.rng.u8(2..=3)).map(|_| self.any_type()).collect();
        let value = self.packed_loop(&state, depth);
        format!("{}←{value}", self.declare_all(&state))
    }

    fn update(&mut self, Variable { name, ty, owner }: &Variable, depth: usize) -> String {
        // In an inner dfn, this would make a new variable.
        if *owner == Some(self.scope.level) && self.chance(25) {
            return format!("{name}←{}", self.value(ty, depth));
        }
        self.by_template(&["update"], ty, name, depth).expect("every type has an update")
    }

    fn traditional_function(&mut self) -> Vec<String> {
        let function = self.signature("F");
        let outer_locals = std::mem::take(&mut self.locals);
        let mut header: Vec<String> = function.arguments.iter().map(|_| self.new_name("a")).collect();
        let body = self.scoped(|writer| {
            writer.scope.level += 1;
            for (name, ty) in header.iter().zip(&function.arguments) {
                let owner = Some(writer.scope.level);
                writer.scope.variables.push(Variable { name: name.clone(), ty: ty.clone(), owner });
            }
            let mut lines = vec![writer.new_variable(1)];
            lines.extend(writer.structure(2));
            writer.fuel += 2;
            lines.push(format!("result←{}", writer.value(&function.result, 2)));
            lines
        });
        header.insert(header.len() - 1, function.name.clone());
        let locals = std::mem::replace(&mut self.locals, outer_locals);
        let mut lines = vec![format!("∇ result←{};{}", header.join(" "), locals.join(";"))];
        lines.extend(indented(body));
        lines.push("∇".into());
        self.scope.functions.push(function);
        lines
    }

    fn structure(&mut self, depth: usize) -> Vec<String> {
        // A block's own variables are forgotten, so it needs one from outside to leave a mark on.
        let mut lines = vec![self.new_variable(1)];
        self.scoped(|writer| match writer.rng.u8(..10) {
            0..4 => writer.for_loop(&mut lines, depth),
            4..7 => writer.counted_loop(&mut lines, depth),
            _ => writer.choice(&mut lines, depth),
        });
        lines
    }

    fn for_loop(&mut self, lines: &mut Vec<String>, depth: usize) {
        let (item, items) = if self.chance(50) {
            (Item::Int, format!("⍳{}", self.length()))
        } else {
            let item = self.item();
            let items = self.value(&item.with(&[Length::Any]), 1);
            (item, items)
        };
        lines.push(format!(":For {} :In {items}", self.declare(&item.contents())));
        lines.extend(self.block(depth, true));
        lines.push(":EndFor".into());
    }

    fn counted_loop(&mut self, lines: &mut Vec<String>, depth: usize) {
        let counter = self.new_local();
        lines.push(format!("{counter}←{}", self.count()));
        self.declare_constant(&counter, &Item::Int.scalar());
        let (first, last) = match self.rng.u8(..4) {
            0 => (":Repeat".into(), format!(":Until {counter}≤0")),
            1 => (format!(":While ({counter}>0)∧{}", self.condition(1)), ":EndWhile".into()),
            _ => (format!(":While {counter}>0"), ":EndWhile".into()),
        };
        lines.extend([first, format!("  {counter}-←1")]);
        lines.extend(self.block(depth, true));
        lines.push(last);
    }

    fn choice(&mut self, lines: &mut Vec<String>, depth: usize) {
        let (heads, end) = match self.rng.u8(..5) {
            0 => (vec![format!(":If {}", self.condition(1))], ":EndIf"),
            1 => (vec![format!(":If {}", self.condition(1)), format!(":ElseIf {}", self.condition(1))], ":EndIf"),
            2 => (vec![format!(":If {} ⋄ :OrIf {}", self.condition(1), self.condition(1)), ":Else".into()], ":EndIf"),
            3 => {
                let first = format!(":Select {} ⋄ :Case 0", enclosed(self.count()));
                (vec![first, ":CaseList 1 3".into(), ":Else".into()], ":EndSelect")
            }
            _ => (vec![":Trap 0".into(), ":Else".into()], ":EndTrap"),
        };
        for head in heads {
            self.scope.is_guarded = head.starts_with(":Trap");
            lines.push(head);
            lines.extend(self.block(depth, false));
        }
        lines.push(end.into());
    }

    fn block(&mut self, depth: usize, is_loop: bool) -> impl Iterator<Item = String> + use<> {
        let lines = self.scoped(|writer| {
            let mut lines = Vec::new();
            for _ in 0..writer.rng.u8(1..=3) {
                match writer.rng.u8(..10) {
                    0..3 if depth > 1 => lines.extend(writer.structure(depth - 1)),
                    3 if is_loop => {
                        let jump = writer.pick(&[":Leave", ":Continue"]);
                        lines.push(format!(":If {} ⋄ {jump} ⋄ :EndIf", writer.condition(1)));
                    }
                    _ => lines.push(writer.assignment(2)),
                }
            }
            lines
        });
        indented(lines)
    }
}
