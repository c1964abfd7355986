//! What a flow chart's shape and tokens say: where ways meet, which names change, and which are read later.

use crate::lower::dynamic::Dynamic;
use crate::syntax::chart::{Chart, Node, Step};
use crate::syntax::tree::Tree;
use crate::syntax::usage::Usage;
use std::collections::BTreeSet;

pub type Names = BTreeSet<String>;

pub struct Ways {
    pub usage: Vec<Usage>,
    /// For each step, whether it starts a procedure.
    pub is_join: Vec<bool>,
    /// The names that may change after the chart first forks or joins.
    pub varying: Names,
    /// Those that some statement there starts by assigning.
    pub replaced: Names,
    /// For each step and the end, the names that may be read before they are assigned.
    pub live: Vec<Names>,
}

/// The steps that can be reached, and how many ways lead to each.
fn entrances(chart: &Chart) -> Vec<usize> {
    let mut counts = vec![0; chart.end() + 1];
    let mut pending = vec![0];
    while let Some(step) = pending.pop() {
        counts[step] += 1;
        if counts[step] == 1 {
            pending.extend(chart.nodes.get(step).into_iter().flat_map(Node::successors));
        }
    }
    counts
}

/// Whether one or two small statements lead from here back round a loop. Copying them keeps the loop in one procedure.
fn ends_round(chart: &Chart, start: Step, is_head: &[bool]) -> bool {
    let mut step = start;
    for _ in 0..2 {
        let Some(Node::Do { statement, next, .. }) = chart.nodes.get(step).filter(|_| !is_head[step]) else { break };
        if statement.len() > 12 || statement.iter().any(|tree| !matches!(tree, Tree::Token(_))) {
            break;
        }
        if *next < start {
            return true;
        }
        step = *next;
    }
    false
}

fn joins(chart: &Chart) -> Vec<bool> {
    let mut is_head = vec![false; chart.end() + 1];
    for (step, node) in chart.nodes.iter().enumerate() {
        node.successors().into_iter().filter(|&next| next <= step).for_each(|head| is_head[head] = true);
    }
    let meets = |(step, ways): (Step, usize)| ways > 1 && !ends_round(chart, step, &is_head);
    let mut is_join: Vec<bool> = entrances(chart).into_iter().enumerate().map(meets).collect();
    // What follows a loop stays out of it, as the loop alone may run on plain numbers.
    chart.loop_exits.iter().for_each(|&exit| is_join[exit] = true);
    is_join
}

impl Ways {
    pub fn of(chart: &Chart, live_at_end: Names, dynamic: &Dynamic) -> Ways {
        let usage: Vec<Usage> =
            chart.nodes.iter().map(|node| node.statement().map(|trees| Usage::of(trees)).unwrap_or_default()).collect();
        let is_join = joins(chart);
        let is_straight = |&(step, node): &(Step, &Node)| {
            !is_join[step] && matches!(node, Node::Do { next, .. } if *next == step + 1)
        };
        let later = &usage[chart.nodes.iter().enumerate().take_while(is_straight).count()..];
        let varying = later.iter().flat_map(|usage| &usage.writes).cloned().collect();
        let replaced = later.iter().flat_map(|usage| &usage.replaces).cloned().collect();
        let mut live: Vec<Names> = usage
            .iter()
            .map(|usage| {
                let mut read = dynamic.reached_by(usage.all_read());
                read.extend(usage.all_read().cloned());
                read
            })
            .collect();
        live.push(live_at_end);
        let mut ways = Ways { usage, is_join, varying, replaced, live };
        while ways.spread(chart) {}
        ways
    }

    /// Passes live names one round backwards, and says whether any was new.
    fn spread(&mut self, chart: &Chart) -> bool {
        let mut changed = false;
        for (step, node) in chart.nodes.iter().enumerate().rev() {
            for next in node.successors() {
                let is_new =
                    |name: &&String| !self.usage[step].replaces.contains(*name) && !self.live[step].contains(*name);
                let new: Vec<String> = self.live[next].iter().filter(is_new).cloned().collect();
                changed |= !new.is_empty();
                self.live[step].extend(new);
            }
        }
        changed
    }
}
