//! A value that does not change in a loop. It is computed where the loop first needs it, so its errors stay in place.

use crate::kernel::halt;
use crate::{Array, Result, Settings};
use std::sync::OnceLock;

/// The value, once there is one, with the settings that it was computed under.
#[derive(Clone, Default)]
pub struct Once(OnceLock<(Settings, Array)>);

impl Once {
    /// What `compute` gives.
    #[inline]
    pub fn get(&self, compute: impl FnOnce() -> Result<Array>) -> Result<Array> {
        match self.0.get() {
            Some((settings, value)) if *settings == Settings::current() => Ok(value.clone()),
            _ => compute().map(|value| self.keep(value)),
        }
    }

    fn keep(&self, value: Array) -> Array {
        // A halt may have cut short the call that finds an empty result's fill item.
        if !halt::is_due() {
            self.0.get_or_init(|| (Settings::current(), value.clone()));
        }
        value
    }
}
