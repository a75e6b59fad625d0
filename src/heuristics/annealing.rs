//! Soft annealing: single flips, in index order, on the energy size + λ · uncovered.
//!
//! With λ below 1 an uncovered element is cheaper than a set, so the walk passes freely between
//! covers. λ rises to 1 as the temperature falls, where every gap is worth its set again.
//!
//! Nearly all flips are refused. So each set keeps one small *score*, random thresholds are drawn
//! ahead into a table, and a block of sets is tested against it with a few vector instructions.

use super::restart_plan::{Plan, Restart};
use super::restarts::Constructor;
use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::cover::Element;
use crate::cover::Id;
use crate::cover::counts::Coverers;
use crate::cover::{Instance, Set};

/// β and λ at the start and the end of a run: free movement against settling in time.
const BETA: [f64; 2] = [5.0, 12.0];
const PENALTY: [f64; 2] = [0.55, 1.0];
/// Above this mean set size λ shrinks in proportion, or no large set could ever leave.
const FULL_PENALTY_UP_TO: f64 = 9.0;
/// Scores are bytes, so no set may be larger than this.
pub(crate) const LARGEST_SET: usize = 120;
const BLOCK: usize = 64;
/// The entries of the threshold table: rare flips resolved against cache.
const TABLE: usize = 8192;
/// The score of an unchosen set is its gain plus this. That of a chosen set is its loss. In both
/// cases a flip is the better the nearer the score is to zero.
const UNCHOSEN: i8 = -127;
/// Sets tested between two changes of temperature: a smooth schedule against drawing tables.
const TESTS_PER_LEVEL: usize = 2_000_000;

pub(crate) struct SoftAnnealing {
    /// Padded to whole blocks with a score that never flips.
    scores: Vec<i8>,
    coverers: Vec<Coverers>,
    /// A set flips if its score is within the bounds at some random place.
    lowest: Vec<i8>,
    highest: Vec<i8>,
    sweep: usize,
    sweeps: usize,
    scale: f64,
}

impl Constructor for SoftAnnealing {
    const PLAN: Plan = Plan { sweeps: [2000.0, 1e12], growth: 2.0, settings: 1, cycle: 1 };

    /// From the empty selection.
    fn start(
        instance: &Instance,
        restart: &Restart,
        _: &[f32],
        _: f64,
        _: &mut Rng,
        meter: &mut Meter,
    ) -> Option<Self> {
        assert!(instance.largest_set() <= LARGEST_SET);
        let mean_set = instance.entries() as f64 / instance.set_count() as f64;
        let mut scores: Vec<i8> =
            instance.by_set().iter().map(|row| UNCHOSEN + row.len() as i8).collect();
        scores.resize((scores.len() + 1).next_multiple_of(BLOCK), i8::MIN);
        meter.spend(2 * scores.len() as u64).then(|| Self {
            scores,
            coverers: vec![Coverers::default(); instance.element_count()],
            lowest: vec![0; TABLE + BLOCK],
            highest: vec![0; TABLE + BLOCK],
            sweep: 0,
            sweeps: restart.sweeps as usize,
            scale: (FULL_PENALTY_UP_TO / mean_set).min(1.0),
        })
    }

    fn result(&mut self, instance: &Instance) -> Option<Vec<bool>> {
        (self.sweep >= self.sweeps).then(|| self.selection(instance))
    }

    /// Does the sweeps of one temperature.
    fn advance(&mut self, instance: &Instance, rng: &mut Rng) -> (u64, u64) {
        let progress = self.sweep as f64 / self.sweeps as f64;
        let between = |[first, last]: [f64; 2]| first + (last - first) * progress;
        self.draw_thresholds(between(BETA), between(PENALTY) * self.scale, rng);
        let sweeps = (TESTS_PER_LEVEL / self.scores.len()).clamp(1, self.sweeps.div_ceil(50));
        let (mut flips, mut work) = (0, 4 * TABLE as u64);
        for _ in 0..sweeps {
            for block in (0..self.scores.len()).step_by(BLOCK) {
                let place = rng.below(TABLE);
                let mut due =
                    due(&self.scores[block..], &self.lowest[place..], &self.highest[place..]);
                while due != 0 {
                    let offset = due.trailing_zeros() as usize;
                    due &= due - 1;
                    // An earlier flip in this block may have changed the score.
                    let bounds = self.lowest[place + offset]..=self.highest[place + offset];
                    if bounds.contains(&self.scores[block + offset]) {
                        work += self.flip(instance, Set::at(block + offset));
                        flips += 1;
                    }
                }
            }
            work += self.scores.len() as u64 / 6;
        }
        self.sweep += sweeps;
        (flips, work)
    }
}

impl SoftAnnealing {
    fn selection(&self, instance: &Instance) -> Vec<bool> {
        self.scores[..instance.set_count()].iter().map(|&score| score >= 0).collect()
    }

    /// Fills the table so that a flip that raises the energy by Δ passes with probability e^(−βΔ).
    fn draw_thresholds(&mut self, beta: f64, lambda: f64, rng: &mut Rng) {
        self.lowest.fill(0);
        self.highest.fill(-1);
        let mut places: Vec<u16> = (0..TABLE as u16).collect();
        rng.shuffle(&mut places);
        let dither = rng.unit();
        let passing =
            |rise: f64| ((decay(beta * rise) * TABLE as f64 + dither) as usize).min(TABLE);
        let (mut added, mut removed) = (0, 0);
        for count in 0..=LARGEST_SET {
            let (gain, loss) = (count, LARGEST_SET - count);
            let (adds, removes) =
                (passing(1.0 - lambda * gain as f64), passing(lambda * loss as f64 - 1.0));
            places[added..adds]
                .iter()
                .for_each(|&at| self.lowest[at as usize] = UNCHOSEN + gain as i8);
            places[removed..removes].iter().for_each(|&at| self.highest[at as usize] = loss as i8);
            (added, removed) = (adds, removes);
        }
        self.lowest.copy_within(..BLOCK, TABLE);
        self.highest.copy_within(..BLOCK, TABLE);
    }

    #[inline]
    fn flip(&mut self, instance: &Instance, set: Set) -> u64 {
        let score = self.scores[set];
        let adding = score < 0;
        // Adding lowers gains and losses alike, and removing raises them.
        let change: i8 = if adding { -1 } else { 1 };
        let spare = self.scores.len() - 1;
        let elements = instance.elements_of(set);
        let mut switched = [Element::NONE; 128];
        let mut count = 0;
        for &element in elements {
            let own = &mut self.coverers[element];
            let Coverers { count: others, xor: other } =
                if adding { own.add(set) } else { own.remove(set) };
            let sole = std::hint::select_unpredictable(others == 1, other.index(), spare);
            self.scores[sole] = self.scores[sole].wrapping_add(change);
            switched[count % 128] = element;
            count += usize::from(others == 0);
        }
        let mut entries = elements.len();
        for &element in &switched[..count] {
            let sets = instance.sets_of(element);
            sets.iter().for_each(|&other| self.scores[other] += change);
            entries += sets.len();
        }
        self.scores[spare] = i8::MIN;
        self.scores[set] = count as i8 + if adding { 0 } else { UNCHOSEN };
        50 + 3 * entries as u64
    }

    #[cfg(test)]
    fn check_invariants(&self, instance: &Instance) {
        let chosen = self.selection(instance);
        let coverage = crate::cover::Coverage::new(instance, chosen.clone());
        for (set, elements) in Set::number(instance.by_set().iter()) {
            let is_open = |&&e: &&Element| !instance.sets_of(e).iter().any(|&s| chosen[s]);
            let gain = elements.iter().filter(is_open).count() as i8;
            let score = if chosen[set] { coverage.loss(set) as i8 } else { UNCHOSEN + gain };
            assert_eq!(self.scores[set], score);
        }
    }
}

/// e^(−x), capped at 1, by arithmetic that rounds alike on every machine.
fn decay(x: f64) -> f64 {
    (0..16).fold((1.0 - x / 65536.0).clamp(0.0, 1.0), |power, _| power * power)
}

/// Bit i says whether `scores[i]` is within the bounds at i, for one block.
#[inline(always)]
fn due(scores: &[i8], lowest: &[i8], highest: &[i8]) -> u64 {
    let (scores, lowest, highest) = (&scores[..BLOCK], &lowest[..BLOCK], &highest[..BLOCK]);
    let flags: [u8; BLOCK] = std::array::from_fn(|i| {
        u8::from(lowest[i] <= scores[i]) & u8::from(scores[i] <= highest[i])
    });
    // The product gathers the low bits of eight bytes in its top byte.
    let pack =
        |bytes: &[u8; 8]| u64::from_le_bytes(*bytes).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    flags.as_chunks().0.iter().rev().fold(0, |bits, bytes| bits << 8 | pack(bytes))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cover::size;
    use crate::heuristics::restart_plan::RestartSchedule;
    use crate::testing::{for_random_instances, optimum, unlimited};

    #[test]
    fn kept_scores_equal_recomputed_scores_and_runs_end_near_the_optimum() {
        let mut optimal = 0;
        for_random_instances(100, |instance, rng| {
            let restart = RestartSchedule::new(SoftAnnealing::PLAN).next();
            let mut annealing =
                SoftAnnealing::start(instance, &restart, &[], 1.0, rng, &mut unlimited()).unwrap();
            while annealing.result(instance).is_none() {
                annealing.advance(instance, rng);
                annealing.check_invariants(instance);
            }
            let cover =
                crate::cover::repair(instance, &annealing.selection(instance), &mut unlimited());
            optimal += usize::from(size(&cover) == optimum(instance));
        });
        assert!(optimal >= 90, "{optimal}");
    }
}
