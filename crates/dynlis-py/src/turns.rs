//! A lock that Python threads take in turn.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{RwLock, RwLockReadGuard, RwLockWriteGuard, TryLockError};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

/// Lets other threads wait without the GIL, and refuses the thread that already has its turn.
///
/// A turn begins only under the GIL; waiting threads block as readers. So what [`Turns::peek`]
/// shows the garbage collector cannot vanish between two passes of one collection.
pub struct Turns<T> {
    state: RwLock<T>,
    /// The thread whose turn it is, or 0.
    holder: AtomicUsize,
}

/// Clears the holder before the lock is given up.
struct Turn<'a, T> {
    state: RwLockWriteGuard<'a, T>,
    holder: &'a AtomicUsize,
}

impl<T> Drop for Turn<'_, T> {
    fn drop(&mut self) {
        self.holder.store(0, Relaxed);
    }
}

fn this_thread() -> usize {
    thread_local!(static MARK: u8 = const { 0 });
    MARK.with(|mark| std::ptr::from_ref(mark).addr())
}

impl<T: Send + Sync> Turns<T> {
    pub fn new(state: T) -> Self {
        Self { state: RwLock::new(state), holder: AtomicUsize::new(0) }
    }

    /// Runs `job` when it is this thread's turn.
    #[inline]
    pub fn take<R>(&self, py: Python<'_>, job: impl FnOnce(&mut T) -> PyResult<R>) -> PyResult<R> {
        let state = loop {
            match self.state.try_write() {
                Ok(state) => break state,
                Err(TryLockError::WouldBlock) if self.holder.load(Relaxed) != this_thread() => {
                    py.detach(|| drop(self.state.read()));
                }
                Err(TryLockError::WouldBlock) => {
                    let cause = "the sequence was used from inside one of its own comparisons";
                    return Err(PyRuntimeError::new_err(cause));
                }
                Err(TryLockError::Poisoned(_)) => {
                    return Err(PyRuntimeError::new_err("dynlis panicked in an earlier call"));
                }
            }
        };
        self.holder.store(this_thread(), Relaxed);
        job(&mut Turn { state, holder: &self.holder }.state)
    }

    /// The state, unless it is some thread's turn.
    pub fn peek(&self) -> Option<RwLockReadGuard<'_, T>> {
        self.state.try_read().ok()
    }
}
