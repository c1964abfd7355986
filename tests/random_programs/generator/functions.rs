//! Functions with a wanted signature, and the loops that are made of them.

use crate::types::{Item, Length, Type};
use crate::values::enclosed;
use crate::writer::{Function, Writer};

fn accepts(function: &Function, arguments: &[Type]) -> bool {
    let all_fit = arguments.iter().zip(&function.arguments).all(|(given, wanted)| given.fits(wanted));
    all_fit && function.arguments.len() == arguments.len()
}

impl Writer<'_> {
    /// A function that can stand as an operand.
    pub fn function(&mut self, result: &Type, arguments: &[Type], depth: usize) -> String {
        let mut named = self.scope.functions.clone();
        named.retain(|function| function.result.fits(result) && accepts(function, arguments));
        let is_arithmetic = result.is_definite() && "birn".contains(result.item.letter());
        match (self.rng.u8(..20), arguments) {
            (0..10, _) if !named.is_empty() => self.pick(&named).name,
            (0..6, _) if is_arithmetic && arguments == [result.clone(), result.clone()] => {
                self.scalar_function(&result.item).into()
            }
            (10, _) if depth > 0 => {
                let middle = self.any_type();
                let outer = self.function(result, std::slice::from_ref(&middle), depth - 1);
                format!("({outer}{}{})", self.pick(&[" ", "⍤"]), self.function(&middle, arguments, depth - 1))
            }
            (11, _) if depth > 0 => {
                let tines = [self.any_type(), self.any_type()];
                let [left, right] = tines.each_ref().map(|tine| self.function(tine, arguments, depth - 1));
                format!("({left} {} {right})", self.function(result, &tines, depth - 1))
            }
            (12, [right]) => {
                let left = self.any_type();
                let bound = self.operand(&left, 0);
                format!("({bound}∘{})", self.function(result, &[left, right.clone()], depth))
            }
            (12, [left, right]) => format!("({}⍨)", self.function(result, &[right.clone(), left.clone()], depth)),
            _ => format!("{{{}}}", self.dfn_body(result, arguments, depth).join(" ⋄ ")),
        }
    }

    /// Runs `write` inside a new dfn.
    fn in_dfn<R>(&mut self, arguments: &[Type], write: impl FnOnce(&mut Self) -> R) -> R {
        let outer_locals = std::mem::take(&mut self.locals);
        let written = self.scoped(|writer| {
            writer.scope.level += 1;
            writer.scope.variables.retain(|variable| !["⍺", "⍵"].contains(&variable.name.as_str()));
            for (name, ty) in ["⍺", "⍵"][2 - arguments.len()..].iter().zip(arguments) {
                writer.declare_constant(name, ty);
            }
            write(writer)
        });
        self.locals = outer_locals;
        written
    }

    /// Some dfns keep to scalars, as they are compiled in another way.
    fn maybe_keep_to_scalars(&mut self, result: &Type, arguments: &[Type]) {
        if result.is_simple_scalar() && arguments.iter().all(Type::is_simple_scalar) && self.chance(35) {
            self.scope.chains_only = true;
            self.scope.variables.retain(|variable| variable.ty.is_simple_scalar());
        }
    }

    pub fn dfn_body(&mut self, result: &Type, arguments: &[Type], depth: usize) -> Vec<String> {
        self.in_dfn(arguments, |writer| {
            writer.maybe_keep_to_scalars(result, arguments);
            let mut lines = Vec::new();
            if arguments.len() == 1 && writer.chance(5) {
                let ty = writer.any_type();
                lines.push(format!("⍺←{}", writer.leaf(&ty)));
                writer.declare_constant("⍺", &ty);
            }
            lines.extend(writer.dfn_statements(result, depth));
            lines.push(writer.value(result, depth.max(1)));
            lines
        })
    }

    fn dfn_statements(&mut self, result: &Type, depth: usize) -> Vec<String> {
        let count = if self.fuel == 0 { 0 } else { self.rng.usize(..=depth + 1) };
        (0..count).map(|_| self.dfn_statement(result, depth)).collect()
    }

    fn dfn_statement(&mut self, result: &Type, depth: usize) -> String {
        match self.rng.u8(..40) {
            0..9 => format!("{}:{}", self.condition(depth), self.value(result, depth)),
            9..13 => {
                let numbers = self.pick(&["0", "0", "0", "11", "3 4 5", "3 5 11 500"]);
                let mut handler = self.value(result, depth.min(1));
                if result.item == Item::Int {
                    handler.insert_str(0, "⎕EN+");
                }
                self.scope.is_guarded = true;
                format!("{numbers}::{handler}")
            }
            13..17 if self.scope.is_guarded => format!("{}:⎕SIGNAL {}", self.condition(depth), self.pick(&[11, 500])),
            17 if depth > 1 => self.definition(depth - 1, " ⋄ "),
            _ => self.assignment(depth),
        }
    }

    pub fn condition(&mut self, depth: usize) -> String {
        // A literal would make one branch dead.
        let tested = self.pick(&[Item::Int, Item::Int, Item::Real]).scalar();
        if depth > 0 && self.chance(50) {
            return self.value(&Item::Bool.scalar(), depth.min(2));
        }
        format!("{}{}{}", self.operand(&tested, 0), self.pick(&["<", "≥", "≠", ">"]), self.leaf(&tested))
    }

    pub fn signature(&mut self, stem: &str) -> Function {
        let arguments = (0..self.rng.u8(1..=2)).map(|_| self.any_type()).collect();
        Function { name: self.new_name(stem), result: self.any_type(), arguments }
    }

    pub fn definition(&mut self, depth: usize, separator: &str) -> String {
        let function = self.signature("f");
        let body = self.dfn_body(&function.result, &function.arguments, depth);
        let text = format!("{}←{{{}}}", function.name, body.join(separator));
        self.scope.functions.push(function);
        text
    }

    pub fn call_by_name(&mut self, wanted: &Type, depth: usize) -> Option<String> {
        let mut named = self.scope.functions.clone();
        named.retain(|function| function.result.fits(wanted));
        let function = self.pick_recent(&named)?;
        Some(self.call(&function, None, depth))
    }

    /// With a length, the call is under `¨`.
    pub fn call(&mut self, function: &Function, each: Option<Length>, depth: usize) -> String {
        let types = function.arguments.iter().map(|ty| each.map_or(ty.clone(), |length| ty.enclosed().with(&[length])));
        let mut words: Vec<String> = types.map(|ty| self.operand(&ty, depth)).collect();
        words.insert(words.len() - 1, format!("{}{}", function.name, if each.is_some() { "¨" } else { "" }));
        words.join(" ")
    }

    /// A call of a dfn that counts `⍺` down, and calls itself once, twice or last.
    pub fn recursion(&mut self, result: &Type, depth: usize) -> String {
        let arguments = [Item::Int.scalar(), self.any_type()];
        let body = self.in_dfn(&arguments, |writer| {
            writer.maybe_keep_to_scalars(result, &arguments);
            let mut lines = vec![format!("⍺≤0:{}", writer.value(result, depth.min(1)))];
            lines.extend(writer.dfn_statements(result, depth));
            let calls = writer.rng.usize(..3);
            for step in 1..=calls {
                let argument = writer.value(&arguments[1], depth.min(2));
                lines.push(format!("{}←(⍺-{step})∇ {argument}", writer.declare(result)));
            }
            lines.push(match calls {
                0 => format!("(⍺-1)∇ {}", writer.value(&arguments[1], depth.max(1))),
                _ => writer.value(result, depth.max(1)),
            });
            lines.join(" ⋄ ")
        });
        format!("{}{{{body}}}{}", enclosed(self.count()), self.value(&arguments[1], depth))
    }

    pub fn strand(&mut self, types: &[Type], depth: usize) -> String {
        let items: Vec<String> = types.iter().map(|ty| format!("({})", self.value(ty, depth))).collect();
        items.concat()
    }

    pub fn declare_all(&mut self, types: &[Type]) -> String {
        let names: Vec<String> = types.iter().map(|ty| self.declare(ty)).collect();
        names.join(" ")
    }

    /// A loop that unpacks and packs a state of these types, and gives its last.
    pub fn packed_loop(&mut self, state: &[Type], depth: usize) -> String {
        let start = self.strand(state, depth.min(1));
        let count = enclosed(self.count());
        match self.rng.u8(..5) {
            0 => format!("{{{}}}⍣{count}⊢{start}", self.step(state, &[], false, depth)),
            1 => {
                let items = self.item().with(&[self.length()]);
                let step = self.step(state, &[items.item.contents()], false, depth);
                format!("⊃{{{step}}}/{},⊂{start}", self.operand(&items, 1))
            }
            2 => {
                let length = self.length();
                let pair = [self.simple_item(), self.simple_item()];
                let step = self.step(state, &pair.each_ref().map(Item::scalar), false, depth);
                let [left, right] = pair.map(|item| self.operand(&item.with(&[length]), 1));
                format!("⊃{{{step}}}/({left},¨{right}),⊂{start}")
            }
            3 => format!("{count}{{⍺≤0:⍵ ⋄ {}}}{start}", self.step(state, &[], true, depth)),
            _ => self.loop_until(state, &format!("({count}){start}"), depth),
        }
    }

    /// The statements that make the next state from `⍵`, and from the items of `⍺` if it has these types.
    fn step(&mut self, state: &[Type], left: &[Type], recurs: bool, depth: usize) -> String {
        self.in_dfn(&[], |writer| {
            let mut lines = Vec::new();
            if !left.is_empty() {
                lines.push(format!("{}←⍺", writer.declare_all(left)));
            }
            lines.push(format!("{}←⍵", writer.declare_all(state)));
            let again = if recurs { "(⍺-1)∇" } else { "" };
            for _ in 0..writer.rng.u8(..3) {
                lines.push(match writer.rng.u8(..8) {
                    0 => format!("{}:⍵", writer.condition(depth)),
                    1 | 2 => format!("{}:{again}{}", writer.condition(depth), writer.strand(state, depth.min(1))),
                    _ => writer.assignment(depth),
                });
            }
            lines.push(format!("{again}{}", writer.strand(state, depth.max(1))));
            lines.join(" ⋄ ")
        })
    }

    /// A loop whose state starts with a counter.
    fn loop_until(&mut self, state: &[Type], start: &str, depth: usize) -> String {
        self.in_dfn(&[], |writer| {
            let counter = writer.new_name("k");
            writer.declare_constant(&counter, &Item::Int.scalar());
            let names = writer.declare_all(state);
            let work = format!("{} ⋄ ", writer.assignment(depth));
            let next = format!("({counter}-1){}", writer.strand(state, depth.max(1)));
            if writer.chance(50) {
                format!("1↓{{{counter} {names}←⍵ ⋄ {work}{next}}}⍣{{0≥⊃⍺}}{start}")
            } else {
                format!("{{{counter} {names}←⍵ ⋄ {counter}≤0:{names} ⋄ {work}∇{next}}}{start}")
            }
        })
    }
}
