//! The way into small code, and out of it.

use super::desk::{Cells, Desk};
use crate::Settings;
use crate::emitted::scalar::stack_floor;
use crate::kernel::wide::Wide;
use std::cell::Cell;

thread_local! {
    static CELLS: Cell<Option<Box<Cells>>> = const { Cell::new(None) };
    /// The levels of plain recursion that lead to the call at which small code gave up. Each would give up there too.
    static DOOMED_LEVELS: Cell<usize> = const { Cell::new(0) };
}

/// Runs small code.
#[inline]
pub fn attempt<R>(work: impl FnOnce(&mut Desk<'_>) -> Option<R>) -> Option<R> {
    let wide = Wide::get()?;
    let mut cells = take_cells()?;
    let result = wide.run(
        #[inline(always)]
        || work(&mut Desk::new(wide, &mut cells, Settings::current())),
    );
    leave_cells(cells);
    result
}

/// Under a wider tolerance than the default, floats could not stand for integers.
#[inline(never)]
fn take_cells() -> Option<Box<Cells>> {
    if Settings::current().tolerance() > Settings::default().tolerance() {
        return None;
    }
    CELLS.try_with(Cell::take).ok()?.or_else(new_cells)
}

#[cold]
fn new_cells() -> Option<Box<Cells>> {
    bytemuck::try_zeroed_box().ok()
}

#[inline(never)]
fn leave_cells(cells: Box<Cells>) {
    // A thread that is ending keeps nothing.
    let _ = CELLS.try_with(|kept| kept.set(Some(cells)));
}

/// Puts the number of doomed levels back, once the plain code of one level has ended.
#[derive(Default)]
pub struct Suspension(Option<usize>);

impl Suspension {
    #[inline]
    fn doom(&mut self, levels: usize) {
        self.0 = Some(DOOMED_LEVELS.replace(levels));
    }
}

impl Drop for Suspension {
    #[inline]
    fn drop(&mut self) {
        if let Some(levels) = self.0 {
            DOOMED_LEVELS.set(levels);
        }
    }
}

/// Runs small code that calls procedures. The plain code keeps `suspension` until it ends.
#[inline]
pub fn attempt_recursion<R>(suspension: &mut Suspension, work: impl FnOnce(&mut Desk<'_>) -> Option<R>) -> Option<R> {
    // Only plain code counts the levels of a WebAssembly engine's own stack.
    if cfg!(target_family = "wasm") {
        return None;
    }
    if let Some(rest) = DOOMED_LEVELS.get().checked_sub(1) {
        suspension.doom(rest);
        return None;
    }
    attempt(
        #[inline(always)]
        |desk| {
            desk.stack_floor = stack_floor();
            let result = work(desk);
            if result.is_none() {
                suspension.doom(desk.depth.saturating_sub(1));
            }
            result
        },
    )
}

/// Runs the body of a procedure.
#[inline(always)]
pub fn procedure<R>(desk: &mut Desk<'_>, body: impl FnOnce(&mut Desk<'_>, usize) -> Option<R>) -> Option<R> {
    desk.wide.run(
        #[inline(always)]
        move || {
            let mark = desk.descend()?;
            let result = body(desk, mark)?;
            desk.depth -= 1;
            Some(result)
        },
    )
}
