//! The policy: what share of the work each component, engine and prover gets, and when a search is
//! stale. The [priors](super::priors) of the engines have a table of their own. Work is counted, never timed.

use super::features::Features;
use super::features::Structure::Wide;
use super::methods::Threads;
use crate::cover::partial::Limit;

/// The work of the search on machine words. It is about what the pipeline takes for an instance of that size.
pub(crate) const TINY_WORK: u64 = 1_000_000;

/// The share of a limit that is kept for the least mean distance, where that is asked for.
pub(crate) const MEDIAN_SHARE: f64 = 0.05;
/// That search is stale after this work without a gain: for each pair of a site and a place, and at most.
const MEDIAN_PATIENCE_PER_PAIR: u64 = 20_000;
const MOST_MEDIAN_PATIENCE: u64 = 2_000_000_000;

/// The work of a time slice per entry, and its limits: quick changes against cold caches.
const SLICE_PER_ENTRY: u64 = 200;
const SHORTEST_SLICE: u64 = 50_000;
const LONGEST_SLICE: u64 = 10_000_000;
/// With threads, a method's slices grow to at least this, which is worth the way there and back.
const SHORTEST_REMOTE_SLICE: u64 = 3_000_000;
/// A time slice with a driver of its own takes at least this for each entry, which pays for lifting its cover. With
/// threads it is this many times as long for each, as they all wait at its end.
const NESTED_SLICE_PER_ENTRY: u64 = 30;
const NESTED_SLICES_PER_THREAD: u64 = 10;
/// The first work on a cover of everything, against time for the partial covers that it serves.
const LEAST_WHOLE_COVER_WORK: u64 = 1_000_000_000;
const WHOLE_COVER_WORK_PER_ENTRY: u64 = 300;
/// For a partial cover, a plain one is sought once the incumbent misses less than this share of the weight.
const LITTLE_MISSED: f64 = 0.02;
/// Below this share, that search leads on a map at first, since its first covers say little about where it will end.
const HARDLY_MISSED: f64 = 0.005;
/// It is of use while it costs at most this much more than the incumbent may.
const NEAR_FACTOR: f64 = 1.03;
/// Each thread on a component has its own search state. Beyond two, their entries stay below this.
const MOST_COPIED_ENTRIES: usize = 1 << 28;

/// The weight of a component that has long been without a gain, against 1 more for a fresh one.
const IDLE_WEIGHT: f64 = 0.15;

/// The part of the engines' work that follows their recent gains. The rest follows the priors, since
/// an engine that gains steadily on a poor cover need not end lowest.
pub(super) const ADAPTIVE_PART: f64 = 0.3;
/// The work per entry of setting an engine up, which it has to earn before its first slice.
pub(super) const SETUP_PER_ENTRY: f64 = 10.0;
/// Once others have gained this many sets, an engine that follows the incumbent starts over from it.
pub(super) const OUTRUN_BY: f64 = 4.0;

/// The share of a prover that is of use only if its estimate turns out to be far off, against 1 for all engines together.
const HOPELESS_SHARE: f64 = 0.005;
/// The share of one whose proof is out of reach.
const DISTANT_SHARE: f64 = 0.03;
/// The share of one that raises a loose bound.
const LOOSE_SHARE: f64 = 0.1;
/// The share of one that raises the bound, but will not end with a proof.
const BOUNDING_SHARE: f64 = 0.3;
/// The share of one that also finds better answers than the engines do.
const LEADING_SHARE: f64 = 12.0;
/// The proof share at the start, the same where only a proof counts, and its limit.
const FIRST_PROOF_SHARE: f64 = 0.1;
const EXACT_PROOF_SHARE: f64 = 8.0;
const LARGEST_PROOF_SHARE: f64 = 40.0;
/// The proof share has grown by 1 when the search has gone without a gain for as long as it took to
/// the last one, and for this work per entry: proofs sooner against covers that are not yet the smallest.
const STALL_WORK_PER_ENTRY: f64 = 200_000.0;
/// With threads it grows faster, by up to this factor, as the search goes on beside a proof.
const MOST_THREAD_FACTOR: usize = 4;
/// What is left of the proof share for the others, while one prover is sure to finish.
const OUTRANKED_FACTOR: f64 = 0.03;

/// A search has stalled at this many times the work of its last gain.
const STALL_FACTOR: f64 = 4.0;

/// The least work without a gain that counts as stale: about a second.
pub(super) const LEAST_PATIENCE: f64 = 1e9;
/// From this many vertices on, patience grows with their cube: it is minutes at 20,000.
const PATIENT_FROM: f64 = 3300.0;
/// But it stays below this much per entry of the open components.
const PATIENCE_PER_ENTRY: f64 = 5e6;
/// A search is not stale before this many times the work of its last gain.
const STALE_FACTOR: u64 = 4;
/// While the proofs of all components are in reach, it may go on for this many times as long.
const PROOF_PATIENCE: u64 = 10;

/// `slices` counts those of this copy of the method, if it runs on another thread.
pub(super) fn slice_work(entries: usize, slices: Option<u64>) -> u64 {
    let shortest = (SHORTEST_SLICE * slices.unwrap_or(1)).min(SHORTEST_REMOTE_SLICE);
    (SLICE_PER_ENTRY * entries as u64).clamp(shortest, LONGEST_SLICE)
}

/// The work for a cover of everything, which a curve starts from.
pub(crate) fn whole_cover_work(entries: usize) -> u64 {
    LEAST_WHOLE_COVER_WORK.max(WHOLE_COVER_WORK_PER_ENTRY * entries as u64)
}

pub(super) fn misses_little(missed: usize, total: usize) -> bool {
    (missed as f64) < LITTLE_MISSED * total as f64
}

/// The share of the weight that a good answer misses: what a share allows, or under a budget what the incumbent misses.
pub(super) fn missed_share(limit: Limit, missed: usize, total: usize) -> f64 {
    let missed = match limit {
        Limit::Missed(most) => most,
        Limit::Cost(_) => missed,
    };
    missed as f64 / total as f64
}

/// That of the search for a cover of everything, where a better partial cover may cost `most`.
pub(super) fn whole_cover_prospect(
    cost: usize,
    bound: usize,
    most: usize,
    missed_share: f64,
    work: SearchWork,
    features: &Features,
) -> Option<Prospect> {
    let leads_at_first = features.structure == Wide
        && missed_share < HARDLY_MISSED
        && work.total < whole_cover_work(features.entries) as f64;
    let is_near = |cost: usize| cost as f64 <= NEAR_FACTOR * (most + 1) as f64;
    (cost > bound && is_near(bound)).then_some(match (is_near(cost), work.has_stalled()) {
        _ if leads_at_first => Prospect::Leading,
        (true, false) => Prospect::Leading,
        (true, true) | (false, false) => Prospect::Quick,
        (false, true) => Prospect::Distant,
    })
}

pub(super) fn nested_slice_work(slice: u64, entries: usize, threads: usize) -> u64 {
    let factor = if threads > 1 { NESTED_SLICES_PER_THREAD * threads as u64 } else { 1 };
    (factor * slice).max(NESTED_SLICE_PER_ENTRY * entries as u64)
}

/// How many copies of a prover may work side by side, given the threads on its component.
pub(super) fn most_prover_copies(threads: Threads, busy: usize) -> usize {
    match threads {
        Threads::One | Threads::Nested => 1,
        Threads::Few => (1 + busy / 4).min(4),
        Threads::All => busy,
    }
}

/// How many threads may work on one component.
pub(super) fn most_copies(entries: usize) -> usize {
    (MOST_COPIED_ENTRIES / entries.max(1)).max(2)
}

/// The work of a search: in all, and up to its last gain.
#[derive(Clone, Copy, Default)]
pub(super) struct SearchWork {
    pub total: f64,
    pub at_last_gain: f64,
}

impl SearchWork {
    /// The component's weight in the division of work among components.
    pub fn weight(self, entries: usize) -> f64 {
        entries as f64 * (IDLE_WEIGHT + self.at_last_gain / self.total.max(1.0))
    }

    pub fn has_stalled(self) -> bool {
        self.total > STALL_FACTOR * self.at_last_gain
    }

    /// The share of a prover whose proof is in reach. It grows as gains cease.
    pub fn proof_share(self, entries: usize, threads: usize, is_exact: bool) -> f64 {
        let idle = threads.min(MOST_THREAD_FACTOR) as f64 * (self.total - self.at_last_gain);
        let stall = idle / (self.at_last_gain + STALL_WORK_PER_ENTRY * entries as f64);
        let first = if is_exact { EXACT_PROOF_SHARE } else { FIRST_PROOF_SHARE };
        (first + stall * stall).min(LARGEST_PROOF_SHARE)
    }
}

/// What a prover expects of its further work.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Prospect {
    /// It has an estimate of all that is left to do, and that is far out of reach.
    Hopeless,
    /// Its proof is out of reach.
    Distant,
    /// It raises a bound that will stay far below the incumbent.
    Loose,
    /// It raises the bound, but is unlikely to end with a proof.
    Bounding,
    /// Its next attempt is short, and may well succeed.
    Quick,
    /// Its bound is closing in on the incumbent.
    Near,
    /// It has an estimate of all that is left to do, and that is in reach.
    Sure,
    /// The same, but another prover may well end much sooner, so it outranks none.
    Eventual,
    /// It also finds better answers than the engines do.
    Leading,
    /// The same, and its proof is in reach.
    LeadingToProof,
}

impl Prospect {
    pub fn is_leading(self) -> bool {
        matches!(self, Self::Leading | Self::LeadingToProof)
    }

    pub fn is_in_reach(self) -> bool {
        matches!(self, Self::Near | Self::Sure | Self::Eventual | Self::LeadingToProof)
    }

    /// Against 1 for all engines together. `has_sure` says whether some prover is [`Self::Sure`].
    pub fn share(self, proof_share: f64, has_sure: bool) -> f64 {
        let own = match self {
            Self::Sure | Self::Eventual => return proof_share.max(1.0),
            Self::Hopeless => return HOPELESS_SHARE,
            Self::Distant => return DISTANT_SHARE,
            Self::Leading | Self::LeadingToProof => return LEADING_SHARE,
            Self::Loose => LOOSE_SHARE,
            Self::Bounding => BOUNDING_SHARE,
            Self::Quick => 1.0,
            Self::Near => proof_share,
        };
        if has_sure { own.min(OUTRANKED_FACTOR * proof_share.max(1.0)) } else { own }
    }
}

/// When a search without a time limit ends.
pub(crate) struct StoppingRule {
    patience: u64,
    stale_at: u64,
    pause_at: u64,
}

impl StoppingRule {
    /// `vertices` measures the input, if the search may end as stale, and `entries` what is open.
    pub fn new(vertices: Option<usize>, entries: usize, work: u64) -> Self {
        let patience = vertices.map_or(u64::MAX, |vertices| {
            let by_input = LEAST_PATIENCE * (vertices as f64 / PATIENT_FROM).powi(3);
            by_input.min(PATIENCE_PER_ENTRY * entries as f64).max(LEAST_PATIENCE) as u64
        });
        Self { patience, stale_at: work.saturating_add(patience), pause_at: u64::MAX }
    }

    /// For the mean distance as a second aim, with so many pairs. No proof can end that, so it goes stale under
    /// any limit.
    pub fn of_second_aim(pairs: usize, work: u64) -> Self {
        let patience =
            MEDIAN_PATIENCE_PER_PAIR.saturating_mul(pairs as u64 + 100).min(MOST_MEDIAN_PATIENCE);
        Self { patience, stale_at: work + patience, pause_at: u64::MAX }
    }

    /// For a time slice of a nested search, whose meter starts at 0. No step should take more than `horizon`.
    pub(super) fn pause_after(work: u64, horizon: u64) -> Self {
        Self { patience: horizon.max(work), stale_at: horizon.max(work), pause_at: work }
    }

    pub(super) fn is_paused(&self, work: u64) -> bool {
        work >= self.pause_at
    }

    pub fn note_gain(&mut self, work: u64) {
        self.stale_at = work.saturating_add(self.patience).max(work.saturating_mul(STALE_FACTOR));
    }

    /// The work until the search is stale. `None` once it is, or has to pause.
    pub fn remaining(&self, work: u64, are_proofs_in_reach: impl FnOnce() -> bool) -> Option<u64> {
        let factor =
            if work >= self.stale_at && are_proofs_in_reach() { PROOF_PATIENCE } else { 1 };
        self.stale_at
            .saturating_mul(factor)
            .checked_sub(work)
            .filter(|&left| left > 0 && !self.is_paused(work))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::portfolio::features::Structure::Local;

    #[test]
    fn the_proof_share_grows_from_its_first_value_to_its_limit_as_gains_cease() {
        let share = |total, is_exact| {
            SearchWork { total, at_last_gain: 1e9 }.proof_share(5000, 1, is_exact)
        };
        assert_eq!(
            [share(1e9, false), share(1e9, true), share(3e9, false), share(1e12, false)],
            [0.1, 8.0, 1.1, 40.0]
        );
    }

    #[test]
    fn a_share_misses_what_it_allows_and_a_budget_what_its_incumbent_does() {
        assert_eq!(missed_share(Limit::Missed(10), 0, 1000), 0.01);
        assert_eq!(missed_share(Limit::Cost(10), 1, 1000), 0.001);
    }

    #[test]
    fn on_a_map_the_search_for_a_whole_cover_leads_at_first() {
        let prospect = |structure, bound, missed, total| {
            let features = Features {
                sets: 10_000,
                elements: 10_000,
                entries: 1_000_000,
                largest_set: 200,
                is_unit: true,
                has_demands: false,
                has_clique_rows: true,
                mean_cost: 1.0,
                structure,
            };
            whole_cover_prospect(
                99,
                bound,
                85,
                missed,
                SearchWork { total, at_last_gain: 1e6 },
                &features,
            )
        };
        assert_eq!(prospect(Wide, 48, 0.001, 1e8), Some(Prospect::Leading));
        assert_eq!(prospect(Wide, 48, 0.01, 1e8), Some(Prospect::Distant));
        assert_eq!(prospect(Wide, 48, 0.001, 2e9), Some(Prospect::Distant));
        assert_eq!(prospect(Local, 48, 0.001, 1e8), Some(Prospect::Distant));
        assert_eq!(prospect(Wide, 90, 0.001, 1e8), None);
    }

    #[test]
    fn a_search_is_stale_after_its_patience_unless_proofs_are_in_reach() {
        let mut rule = StoppingRule::new(Some(100), 1000, 0);
        assert_eq!(rule.remaining(1, || false), Some(999_999_999));
        rule.note_gain(900_000_000);
        assert_eq!(rule.remaining(3_600_000_000, || false), None);
        assert_eq!(rule.remaining(3_600_000_000, || true), Some(32_400_000_000));
        assert!(StoppingRule::new(None, 1000, 0).remaining(1 << 60, || false).is_some());
    }
}
