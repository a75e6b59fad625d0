//! Branch and reduce, in attempts of growing work.

use super::{MINOR_SHARE, SMALL};
use crate::exact::branching;
use crate::search::turn::{Prover, Request, Standing, Turn};

const FIRST_WORK: u64 = 1_000_000;
/// An attempt gives no sign of life, so right after a gain it must not hold up saving that gain.
const WORK_AFTER_A_GAIN: u64 = 2_000_000_000;
/// Beyond this gap the tree of a larger component is rarely finished.
const NEAR_GAP: usize = 4;

/// Up to this size of a cover, the relaxation is too weak to compete with bitset search.
const FEW_PICKS: usize = 11;

pub(super) struct Branching {
    work: u64,
    size_at_last_attempt: usize,
}

impl Branching {
    pub fn new() -> Self {
        Self { work: FIRST_WORK, size_at_last_attempt: 0 }
    }
}

impl Prover for Branching {
    fn request(&self, Standing { instance, size, bound, .. }: Standing) -> Option<Request> {
        let is_dense = super::dense::suits(instance, size);
        let share = match instance.set_count() {
            sets if sets > branching::MOST_SETS || (is_dense && size <= FEW_PICKS) => {
                return None;
            }
            _ if size > bound + 2 * NEAR_GAP => MINOR_SHARE / 2.0,
            ..=SMALL if is_dense => 3.0,
            ..=SMALL => 0.5,
            _ if size <= bound + NEAR_GAP => 4.0 * MINOR_SHARE,
            _ => MINOR_SHARE,
        };
        Some(Request { share, work: self.work })
    }

    fn advance(&mut self, turn: &mut Turn, bound: usize) -> usize {
        let (size, mut work) = (turn.best.size(), self.work.min(turn.horizon));
        if std::mem::replace(&mut self.size_at_last_attempt, size) != size {
            work = work.min(WORK_AFTER_A_GAIN);
        }
        self.work = work.saturating_mul(3).max(FIRST_WORK);
        let Ok(smaller) = branching::solve(turn.instance, size, work, turn.rng, turn.budget) else {
            return bound;
        };
        smaller.inspect(|cover| turn.splice(cover));
        turn.best.size()
    }
}
