//! Lets threads share a scan whose results do not depend on the grouping. A first pass reduces each job.

use super::collect::blocks;
use super::graph::{EVERYWHERE, Graph, JOB, Node};
use super::machine::Machine;
use crate::array::Num;
use crate::kernel::parallel;
use crate::scalar::Binary;

impl Graph<'_> {
    /// This graph with its carries, if it has one such scan of `len` items and there are threads to gain from.
    #[inline]
    pub(super) fn with_carries(&self, len: usize) -> Option<Self> {
        if len < 8 * JOB || !self.carries.is_empty() { None } else { self.find_carries(len) }
    }

    fn find_carries(&self, len: usize) -> Option<Self> {
        let mut scans = self
            .nodes
            .iter()
            .filter_map(|node| if let Node::Scan(op, right) = *node { Some((op, right)) } else { None });
        let (Some((op, right)), None) = (scans.next(), scans.next()) else { return None };
        if parallel::threads_for(len) == 1 || self.facts[usize::from(right)].span != EVERYWHERE {
            return None;
        }
        let mut terms = self.clone();
        let mut carries = vec![Num::Int(0); (len - 1) / JOB];
        terms.nodes.truncate(usize::from(right) + 1);
        let block = terms.block();
        let work = |machine: &mut Option<Machine>, (job, carry): (usize, &mut Num)| {
            let machine = machine.as_mut()?;
            for (at, range) in blocks(job * JOB..(job + 1) * JOB, block).enumerate() {
                let items = machine
                    .run(range)
                    .filter(|items| items.kind().is_integer() || op != Binary::Add && items.kind().is_real())?;
                let part = op.reduce_items(items)?;
                *carry = if at == 0 { part } else { op.combine(*carry, part)? };
            }
            Some(())
        };
        // The first job alone tells a sum of floats before other threads are woken.
        let start = || Machine::new(&terms, block);
        let (first, rest) = carries.split_first_mut()?;
        work(&mut start(), (0, first))?;
        parallel::try_each(terms.nanoseconds(len), (1..).zip(rest), start, |state, job| work(state, job).ok_or(()))
            .ok()?;
        for job in 1..carries.len() {
            carries[job] = op.combine(carries[job - 1], carries[job])?;
        }
        Some(Graph { carries, ..self.clone() })
    }
}
