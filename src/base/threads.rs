//! The threads of a run. A piece of work gets a meter and a generator of its own before it leaves,
//! so its result does not depend on which thread does it, or when.

use std::collections::BTreeMap;
use std::num::NonZero;
use std::panic::resume_unwind;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Mutex, PoisonError};
use std::thread;

use super::meter::Meter;
use super::rng::Rng;

/// More threads than this count as this many.
const MOST_THREADS: usize = 1024;

#[derive(Clone, Copy)]
pub(crate) struct ThreadPool {
    /// How many pieces of work may be under way at once.
    pub size: usize,
    /// The threads that do them. More than there are cores would only delay the answer to a signal.
    threads: usize,
    /// Whether results are taken in the order in which their work left. That makes a run repeat,
    /// and lets a thread wait now and then.
    pub keeps_order: bool,
}

impl ThreadPool {
    pub const ALONE: Self = Self { size: 1, threads: 1, keeps_order: true };

    /// `threads` is 0 for all cores.
    pub fn new(threads: usize, keeps_order: bool) -> Self {
        if threads == 1 {
            return Self::ALONE;
        }
        let cores = thread::available_parallelism().map_or(1, NonZero::get);
        let asked = if threads == 0 { cores } else { threads }.min(MOST_THREADS);
        let threads = asked.min(cores);
        Self { size: if keeps_order { asked } else { threads }, threads, keeps_order }
    }

    /// Works on all `items`, and returns the results in their order. A panic goes on to the caller.
    pub fn map<T: Send, U: Send>(
        self,
        items: Vec<T>,
        rng: &mut Rng,
        meter: &mut Meter,
        work: impl Fn(T, &mut Rng, &mut Meter) -> U + Sync,
    ) -> Vec<U> {
        if self.size == 1 || items.len() < 2 {
            return items.into_iter().map(|item| work(item, rng, meter)).collect();
        }
        let helpers = self.threads.min(items.len()) - 1;
        let seed = rng.bits();
        let waiting = Mutex::new(items.into_iter().zip(0..));
        let drain = || {
            let next = || waiting.lock().unwrap_or_else(PoisonError::into_inner).next();
            let done = std::iter::from_fn(next).map(|(item, index)| {
                let mut own = meter.for_thread(None);
                (index, work(item, &mut Rng::new(seed ^ index), &mut own), own.work())
            });
            done.collect::<Vec<_>>()
        };
        let mut done = thread::scope(|scope| {
            let spawn = |_| thread::Builder::new().spawn_scoped(scope, drain).ok();
            let helpers: Vec<_> = (0..helpers).map_while(spawn).collect();
            let mut done = drain();
            for helper in helpers {
                done.extend(helper.join().unwrap_or_else(|panic| resume_unwind(panic)));
            }
            done
        });
        done.sort_by_key(|&(index, ..)| index);
        meter.spend(done.iter().map(|&(.., work)| work).sum());
        meter.poll_now();
        done.into_iter().map(|(_, result, _)| result).collect()
    }

    /// Runs `lead` on this thread, with a [`Workers`] to threads that apply `work`, which must not panic.
    /// It gets `None` if it has to work alone.
    pub fn with_workers<T: Send, R>(
        self,
        work: impl Fn(&mut T) + Sync,
        lead: impl FnOnce(Option<Workers<T>>) -> R,
    ) -> R {
        let (out, waiting) = channel::<(u64, T)>();
        let (done, back) = channel();
        let waiting = &Mutex::new(waiting);
        let work = &work;
        thread::scope(|scope| {
            let spawn = |done: Sender<_>| {
                let next =
                    move || waiting.lock().unwrap_or_else(PoisonError::into_inner).recv().ok();
                let serve = move || {
                    for (number, mut piece) in std::iter::from_fn(next) {
                        work(&mut piece);
                        drop(done.send((number, piece)));
                    }
                };
                thread::Builder::new().spawn_scoped(scope, serve).ok()
            };
            let wanted = if self.size > 1 { self.threads } else { 0 };
            let has_threads = std::iter::repeat_n(done, wanted).map_while(spawn).count() > 0;
            let arrived = BTreeMap::new();
            lead(has_threads.then_some(Workers {
                pool: self,
                out,
                back,
                arrived,
                sent: 0,
                taken: 0,
            }))
        })
    }
}

/// Hands pieces of work to other threads, and takes them back. Dropping it ends those threads.
pub(crate) struct Workers<T> {
    pool: ThreadPool,
    out: Sender<(u64, T)>,
    back: Receiver<(u64, T)>,
    /// What came back ahead of its turn.
    arrived: BTreeMap<u64, T>,
    sent: u64,
    taken: u64,
}

impl<T> Workers<T> {
    pub fn has_room(&self) -> bool {
        self.sent - self.taken < self.pool.size as u64
    }

    pub fn send(&mut self, piece: T) {
        drop(self.out.send((self.sent, piece)));
        self.sent += 1;
    }

    /// Waits for a piece. `None` if none is under way.
    pub fn take(&mut self) -> Option<T> {
        while self.taken < self.sent {
            if let Some(piece) = self.arrived.remove(&self.taken) {
                self.taken += 1;
                return Some(piece);
            }
            let (number, piece) = self.back.recv().ok()?;
            self.arrived.insert(if self.pool.keeps_order { number } else { self.taken }, piece);
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::unlimited;

    #[test]
    fn a_map_keeps_order_counts_all_work_and_passes_a_panic_on() {
        let pool = ThreadPool::new(3, true);
        let rng = &mut Rng::new(0);
        let meter = &mut unlimited();
        let doubled = pool.map((0..100).collect(), rng, meter, |item, _, own| {
            own.spend(item);
            2 * item
        });
        assert!(doubled.into_iter().eq((0..200).step_by(2)));
        assert_eq!(meter.work(), 4950);
        let fail =
            || pool.map(vec![1, 0], &mut Rng::new(0), &mut unlimited(), |item, _, _| 1 / item);
        assert!(std::panic::catch_unwind(fail).is_err());
    }
}
