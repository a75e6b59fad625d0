//! The clock, the work counter and the stop flag.
//!
//! Stages count work and never look at the clock themselves, so a run that a work limit ends
//! repeats exactly. A unit of work is scaled to take about a nanosecond.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Work between looks at the clock and the stop flag: reaction time against system calls.
pub(crate) const POLL_INTERVAL: u64 = 200_000;

/// Ends a run from another thread. Clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct Stop(Arc<AtomicBool>);

impl Stop {
    /// A handle that has not been triggered.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks every run that holds this handle to return its best set now.
    pub fn request(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`request`](Self::request) was called.
    pub fn is_requested(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StopReason {
    /// The set is proved to be a smallest one.
    Optimal,
    /// An algorithm of fixed length came to its end.
    Finished,
    /// Further gains had become unlikely.
    Stale,
    /// The time limit was reached.
    TimeLimit,
    /// The work limit was reached.
    WorkLimit,
    /// [`Stop::request`] was called.
    Requested,
    /// A stage failed; see [`Solution::fault`](crate::Solution::fault).
    Fault,
    /// The objective has reached [`Options::target`](crate::Options::target).
    Target,
}

impl StopReason {
    /// The name in the report.
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Stale => "stale",
            Self::TimeLimit => "time_limit",
            Self::WorkLimit => "work_limit",
            Self::Requested => "signal",
            Self::Fault => "fault",
            Self::Target => "target",
            Self::Finished => "finished",
        }
    }
}

/// Counts the work of a run, and knows when a limit or a stop has ended it.
pub(crate) struct Meter {
    work: u64,
    next_poll: u64,
    work_limit: Option<u64>,
    start: Instant,
    deadline: Option<Instant>,
    stop: Stop,
    /// Ends just this part of a run.
    cancel: Option<Stop>,
    ended: Option<StopReason>,
}

impl Meter {
    pub fn new(work_limit: Option<u64>, time_limit: Option<Duration>, stop: Stop) -> Self {
        let start = Instant::now();
        Self {
            work: 0,
            next_poll: 0,
            work_limit,
            start,
            deadline: time_limit.and_then(|limit| start.checked_add(limit)),
            stop,
            cancel: None,
            ended: None,
        }
    }

    /// Nothing ends it.
    pub fn unlimited() -> Self {
        Self::new(None, None, Stop::new())
    }

    /// A meter for another thread, with what is left of this one. Its work counts from 0.
    pub fn for_thread(&self, cancel: Option<Stop>) -> Self {
        let work_limit = self.work_limit.map(|limit| limit.saturating_sub(self.work));
        Self { work: 0, next_poll: 0, work_limit, stop: self.stop.clone(), cancel, ..*self }
    }

    /// The same, ending after `work` at the latest.
    pub fn part(&self, work: u64) -> Self {
        let share = self.for_thread(self.cancel.clone());
        Self { work_limit: Some(share.work_limit.map_or(work, |left| left.min(work))), ..share }
    }

    /// Counts work that was done under other limits.
    pub fn add(&mut self, work: u64) {
        self.work += work;
    }

    /// Ends the run, unless a limit or a stop already has.
    pub fn end(&mut self, reason: StopReason) {
        self.ended.get_or_insert(reason);
        self.next_poll = 0;
    }

    /// Whether the work limit leaves room for so much.
    pub fn has_room_for(&self, work: u64) -> bool {
        self.work_limit.is_none_or(|limit| limit.saturating_sub(self.work) >= work)
    }

    /// Tells whether the run may go on, from a fresh look at the clock and the stop flag.
    pub fn poll_now(&mut self) -> bool {
        self.next_poll = 0;
        self.poll()
    }

    /// Counts work, and tells whether the run may go on. Every call is a polling point.
    #[inline]
    pub fn spend(&mut self, work: u64) -> bool {
        self.work += work;
        self.work < self.next_poll || self.poll()
    }

    /// The same, for a caller that returns `None` if the run ends first.
    #[inline]
    pub fn afford(&mut self, work: u64) -> Option<()> {
        self.spend(work).then_some(())
    }

    #[cold]
    fn poll(&mut self) -> bool {
        let work_limit = self.work_limit.unwrap_or(u64::MAX);
        if self.ended.is_none() {
            if self.work >= work_limit {
                self.ended = Some(StopReason::WorkLimit);
            } else if self.deadline.is_some_and(|end| Instant::now() >= end) {
                self.ended = Some(StopReason::TimeLimit);
            } else if self.cancel.iter().chain([&self.stop]).any(Stop::is_requested) {
                self.ended = Some(StopReason::Requested);
            } else {
                self.next_poll = work_limit.min(self.work + POLL_INTERVAL);
            }
        }
        self.ended.is_none()
    }

    pub fn work(&self) -> u64 {
        self.work
    }

    pub fn start(&self) -> Instant {
        self.start
    }

    pub fn ended(&self) -> Option<StopReason> {
        self.ended
    }
}
