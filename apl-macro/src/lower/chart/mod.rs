//! Flow charts to procedures.
//!
//! Each place where ways meet becomes a procedure whose parameters are the variables that are still needed, and each
//! jump to it a tail call. So a loop is what a dfn's `∇` is, and its arrays change in place. A place gets one
//! procedure for each way that its names can stand: with a value, with none, or as some function.

mod enclosure;
mod join;
mod ways;

pub use ways::Names;

use super::Lowering;
use super::call::FUEL;
use super::scope::Binding;
use crate::diagnostic::Result;
use crate::ir::{Argument, Callee, Exit, Routine, Type, Value};
use crate::syntax::chart::{Chart, Node, Step};
use crate::syntax::header::Header;
use crate::syntax::parser::not_an_array;
use crate::syntax::spell::is_hidden;
use crate::syntax::tree::Statement;
use enclosure::{Enclosure, LAST_VALUE};
use std::collections::HashMap;
use std::ops::Range;
use ways::Ways;

/// One chart, as it is lowered in one scope.
struct Route<'c> {
    chart: &'c Chart,
    ways: Ways,
    /// The names that the scope had at the start.
    own: Names,
    /// Names that are needed wherever the chart goes.
    always_live: Names,
    /// Whether a statement's value is printed, as in a traditional function.
    prints: bool,
}

/// The lowering of a whole chart, or of the body of a `:Trap`.
struct Walk<'c> {
    route: &'c Route<'c>,
    region: Range<Step>,
    ending: Ending<'c>,
    variants: HashMap<Step, Vec<join::Variant>>,
}

/// What leaving the region means.
enum Ending<'c> {
    Return(&'c Header),
    Enclosed(Enclosure),
}

impl Lowering {
    /// The body of a traditional function, in the current scope.
    pub(super) fn function_body(&mut self, chart: &Chart, header: &Header) -> Result<Exit> {
        let results = header.result.iter().flat_map(|names| names.all()).cloned().collect();
        let route = self.route(chart, results, Names::new(), true);
        let mut walk =
            Walk { route: &route, region: 0..chart.end(), ending: Ending::Return(header), variants: HashMap::new() };
        self.reach.conditional = true;
        self.go(&mut walk, 0)
    }

    fn route<'c>(&mut self, chart: &'c Chart, live_at_end: Names, always_live: Names, prints: bool) -> Route<'c> {
        let ways = Ways::of(chart, live_at_end, &self.dynamic);
        for name in ways.usage.iter().flat_map(|usage| &usage.writes).filter(|name| is_hidden(name)) {
            self.rebind(name, Some(Binding::Unset));
        }
        let own = self.scopes[self.scope].names.keys().cloned().collect();
        Route { chart, ways, own, always_live, prints }
    }

    fn go(&mut self, walk: &mut Walk<'_>, step: Step) -> Result<Exit> {
        if !walk.region.contains(&step) {
            return self.leave(walk, step);
        }
        let at = walk.route.chart.at;
        self.nested(at, |this| if walk.route.ways.is_join[step] { this.jump(walk, step) } else { this.run(walk, step) })
    }

    fn leave(&mut self, walk: &mut Walk<'_>, step: Step) -> Result<Exit> {
        match &mut walk.ending {
            Ending::Return(header) => self.function_result(header, walk.route.chart.at),
            Ending::Enclosed(enclosure) => self.depart(walk.route, enclosure, step),
        }
    }

    /// Lowers the nodes from `step` to the next join into the current block.
    fn run(&mut self, walk: &mut Walk<'_>, mut step: Step) -> Result<Exit> {
        let route = walk.route;
        loop {
            self.fuel = FUEL;
            step = match &route.chart.nodes[step] {
                Node::Jump(next) => *next,
                Node::Do { statement, is_hidden, next } => match self.act(route, statement, *is_hidden) {
                    Ok(()) => *next,
                    Err(error) => return self.defer(error, statement),
                },
                Node::Test { condition, yes, no } => match self.condition(condition) {
                    Ok(value) => self.fork(walk, value, condition, [*no, *yes])?,
                    Err(error) => return self.defer(error, condition),
                },
                Node::Trap { numbers, first, body, handler } => {
                    return self.trap(walk, numbers, *first, body, *handler);
                }
            };
            if !walk.region.contains(&step) || route.ways.is_join[step] {
                return self.go(walk, step);
            }
        }
    }

    fn act(&mut self, route: &Route<'_>, statement: &Statement, is_hidden: bool) -> Result<()> {
        let phrase = self.parse(statement)?;
        let value = match self.evaluate(&phrase)? {
            _ if phrase.is_assignment() => return Ok(()),
            Binding::Array(value) => value,
            _ => return Err(not_an_array(&phrase)),
        };
        self.results.statements.insert(value);
        if route.prints && !is_hidden && !self.is_shy {
            self.emit(Type::Unit, Callee::Runtime(Routine::Print), vec![Argument::Borrowed(value)], phrase.at);
        }
        if route.own.contains(LAST_VALUE) && !is_hidden {
            self.bind(LAST_VALUE, Binding::Array(value), phrase.at);
        }
        Ok(())
    }

    fn condition(&mut self, condition: &Statement) -> Result<Value> {
        let phrase = self.parse(condition)?;
        let value = self.array(&phrase)?;
        self.check_condition(value, phrase.at)?;
        Ok(value)
    }

    /// Lowers the way for 1 as a guard, and gives the step where the current block goes on.
    fn fork(&mut self, walk: &mut Walk<'_>, value: Value, condition: &Statement, [no, yes]: [Step; 2]) -> Result<Step> {
        match self.program.constant(value).and_then(|constant| constant.integer()) {
            Some(1) if self.classes.contains(&value) => Ok(yes),
            Some(0) if self.classes.contains(&value) => Ok(no),
            _ => {
                let block = self.apart(|this| this.block(|this| this.go(walk, yes)))?;
                self.emit(Type::Unit, Callee::Guard(block), vec![Argument::Borrowed(value)], condition[0].at());
                Ok(no)
            }
        }
    }
}
