//! A panic in the caller's callback is the caller's, and no fault of a stage.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

#[derive(Default)]
pub(crate) struct Callbacks {
    panic: Option<Box<dyn Any + Send>>,
}

impl Callbacks {
    /// Runs `body`. Whatever that makes of a panic in a callback, the panic goes on to the caller.
    pub fn scope<T>(body: impl FnOnce(&mut Self) -> T) -> T {
        let mut callbacks = Self::default();
        let outcome = catch_unwind(AssertUnwindSafe(|| body(&mut callbacks)));
        callbacks.panic.map_or(outcome, Err).unwrap_or_else(|panic| resume_unwind(panic))
    }

    /// A panic in `callback` unwinds the run like any other, so that its threads end.
    pub fn call(&mut self, callback: impl FnOnce()) {
        if self.panic.is_none() {
            self.panic = catch_unwind(AssertUnwindSafe(callback)).err();
        }
        if self.panic.is_some() {
            resume_unwind(Box::new(()));
        }
    }
}
