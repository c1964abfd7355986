//! Variables that inner functions modify. A program uses [`Local`] unless a function value or a library keeps one.

use super::journal::Journal;
use crate::operate::Operand;
use crate::{Array, Result};
use std::cell::{Cell, Ref, RefCell, RefMut};
use std::ops::{Deref, DerefMut};
use std::rc::Rc;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// A variable that only one thread sees. It has the methods of [`Shared`].
#[derive(Clone)]
pub struct Local(Rc<RefCell<(Array, Journal)>>);

#[allow(missing_docs)]
impl Local {
    pub fn new(value: Array) -> Self {
        Local(Rc::new(RefCell::new((value, Journal::default()))))
    }

    #[inline]
    pub fn get(&self) -> Array {
        self.peek().clone()
    }

    #[inline]
    pub fn set(&self, value: Array) {
        *self.open() = value;
    }

    pub fn take(&self) -> Array {
        std::mem::replace(&mut self.open(), Array::int(0))
    }

    #[inline]
    pub fn peek(&self) -> Ref<'_, Array> {
        Ref::map(self.0.borrow(), |(value, _)| value)
    }

    #[inline]
    pub fn open(&self) -> RefMut<'_, Array> {
        RefMut::map(self.0.borrow_mut(), |(value, _)| value)
    }

    /// For a change that small code may have to undo.
    #[inline]
    pub fn journaled(&self) -> RefMut<'_, (Array, Journal)> {
        self.0.borrow_mut()
    }

    /// Keeps or undoes the changes of an attempt.
    #[inline(never)]
    pub fn settle(&self, has_succeeded: bool) {
        let (value, journal) = &mut *self.0.borrow_mut();
        if has_succeeded { journal.forget() } else { journal.undo(value) }
    }

    pub fn modify(&self, f: Operand<'_>) -> Result<()> {
        f.consume(None, self.get()).map(|value| self.set(value))
    }
}

/// A variable that many threads may modify. Each modified assignment is one step.
#[derive(Clone)]
pub struct Shared(Arc<Variable>);

struct Variable {
    value: Mutex<Array>,
    /// Held by whoever changes the value, from reading it to writing it.
    turn: Mutex<()>,
}

thread_local! {
    /// Whether this thread is inside the function of a modified assignment.
    static IS_MODIFYING: Cell<bool> = const { Cell::new(false) };
}

/// Puts [`IS_MODIFYING`] back.
struct Modifying(bool);

impl Drop for Modifying {
    fn drop(&mut self) {
        IS_MODIFYING.set(self.0);
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The value of a [`Shared`], which nothing else can read meanwhile.
pub struct Open<'a> {
    value: MutexGuard<'a, Array>,
    _turn: Option<MutexGuard<'a, ()>>,
}

impl Deref for Open<'_> {
    type Target = Array;

    fn deref(&self) -> &Array {
        &self.value
    }
}

impl DerefMut for Open<'_> {
    fn deref_mut(&mut self) -> &mut Array {
        &mut self.value
    }
}

impl Shared {
    /// A new variable.
    pub fn new(value: Array) -> Self {
        Shared(Arc::new(Variable { value: Mutex::new(value), turn: Mutex::new(()) }))
    }

    /// A thread that has a turn waits for no other, so none can wait for ever.
    fn turn(&self) -> Option<MutexGuard<'_, ()>> {
        (!IS_MODIFYING.get()).then(|| lock(&self.0.turn))
    }

    /// The value now.
    pub fn get(&self) -> Array {
        lock(&self.0.value).clone()
    }

    /// The same for one quick look, which takes no other lock.
    pub fn peek(&self) -> MutexGuard<'_, Array> {
        lock(&self.0.value)
    }

    /// Assigns it.
    pub fn set(&self, value: Array) {
        *self.open() = value;
    }

    /// The value, when nothing will read the variable again.
    pub fn take(&self) -> Array {
        std::mem::replace(&mut self.open(), Array::int(0))
    }

    /// For a change in place that runs no code which could look at a variable.
    pub fn open(&self) -> Open<'_> {
        let turn = self.turn();
        Open { value: lock(&self.0.value), _turn: turn }
    }

    /// Assigns it `f` of its value. `f` may run any code.
    pub fn modify(&self, f: Operand<'_>) -> Result<()> {
        let _turn = self.turn();
        let _modifying = Modifying(IS_MODIFYING.replace(true));
        f.consume(None, self.get()).map(|value| self.set(value))
    }
}
