//! The choice of a set to branch on. A *pseudocost* is what taking or banning a set has added to the bound so far (Bénichou and
//! others). Until it rests on a few branches, both are tried out (reliability branching, after Achterberg, Koch and Martin).

use crate::base::meter::Meter;
use crate::bounds::simplex::{Ending, Simplex, Workspace};
use crate::cover::Set;

/// A pseudocost is trusted after so many branches.
const RELIABLE: f64 = 2.0;
/// The pivots of a trial, and the trials in a row that bring no better set: smaller trees against dearer nodes.
const TRIAL_PIVOTS: usize = 30;
const LOOKAHEAD: usize = 6;
/// A value this near to 0 or 1 is whole.
const WHOLE: f64 = 1e-6;

/// The mean rise of the bound for a whole change of a value.
#[derive(Clone, Copy, Default)]
struct Pseudocost {
    sum: f64,
    count: f64,
}

impl Pseudocost {
    fn add(&mut self, rise: f64) {
        self.sum += rise;
        self.count += 1.0;
    }

    fn mean(self) -> Option<f64> {
        (self.count > 0.0).then(|| self.sum / self.count)
    }
}

/// One side of a branch, with the set's value and the objective before it.
#[derive(Clone, Copy)]
pub(super) struct Decision {
    pub set: Set,
    pub is_taken: bool,
    value: f64,
    objective: f64,
}

impl Decision {
    pub fn new(simplex: &Simplex, set: Set, is_taken: bool) -> Self {
        Self { set, is_taken, value: simplex.value(set), objective: simplex.objective() }
    }

    pub fn opposite(self) -> Self {
        Self { is_taken: !self.is_taken, ..self }
    }

    fn change(self) -> f64 {
        (f64::from(self.is_taken) - self.value).abs()
    }
}

/// Each pair is for a set that is banned, and for one that is taken.
pub(super) struct Pseudocosts {
    own: Vec<[Pseudocost; 2]>,
    /// Those of all branches stand in for unknown ones.
    overall: [Pseudocost; 2],
}

impl Pseudocosts {
    pub fn new(sets: usize) -> Self {
        Self { own: vec![Default::default(); sets], overall: Default::default() }
    }

    /// Goes on with just these sets, numbered anew.
    pub fn keep(&mut self, sets: &[Set]) {
        self.own = sets.iter().map(|&set| self.own[set]).collect();
    }

    /// `objective` is that after the decision.
    pub fn learn(&mut self, decision: Decision, objective: f64) {
        if decision.change() > WHOLE {
            let rise = (objective - decision.objective).max(0.0) / decision.change();
            let side = usize::from(decision.is_taken);
            self.own[decision.set][side].add(rise);
            self.overall[side].add(rise);
        }
    }

    fn expected_rises(&self, simplex: &Simplex, set: Set) -> [f64; 2] {
        [false, true].map(|is_taken| {
            let side = usize::from(is_taken);
            let mean = self.own[set][side].mean().or(self.overall[side].mean()).unwrap_or(1.0);
            mean * Decision::new(simplex, set, is_taken).change()
        })
    }

    /// The side to search first, of a free set with a fraction. `None` if there is no such set. `trial` is overwritten.
    pub fn choose(
        &mut self,
        simplex: &Simplex,
        trial: &mut Simplex,
        fixed: &[Option<bool>],
        cutoff: f64,
        workspace: &mut Workspace,
        meter: &mut Meter,
    ) -> Option<Decision> {
        let has_fraction = |&set: &Set| (WHOLE..1.0 - WHOLE).contains(&simplex.value(set));
        let free = simplex.basic_sets().filter(|&set| fixed[set].is_none());
        let mut candidates: Vec<Set> = free.filter(has_fraction).collect();
        let gap = cutoff - simplex.objective();
        let score = |[down, up]: [f64; 2]| (down + 1e-4 * gap) * (up + 1e-4 * gap);
        candidates.sort_by_cached_key(|&set| !score(self.expected_rises(simplex, set)).to_bits());
        meter.spend(50 * candidates.len() as u64);

        let mut best = None;
        let mut best_score = f64::NEG_INFINITY;
        let mut idle = 0;
        for set in candidates {
            let mut rises = self.expected_rises(simplex, set);
            if self.own[set].iter().any(|own| own.count < RELIABLE) {
                for is_taken in [true, false] {
                    let decision = Decision::new(simplex, set, is_taken);
                    trial.copy_from(simplex, meter);
                    trial.fix_basic(set, is_taken);
                    let ending = trial.solve(cutoff, TRIAL_PIVOTS, workspace, meter);
                    self.learn(decision, trial.objective().min(cutoff));
                    if ending == Ending::CutOff || !meter.spend(0) {
                        return Some(decision);
                    }
                    rises[usize::from(is_taken)] =
                        (trial.objective() - decision.objective).max(0.0);
                }
            }
            idle += 1;
            if score(rises) > best_score {
                best_score = score(rises);
                best = Some(Decision::new(simplex, set, rises[1] <= rises[0]));
                idle = 0;
            } else if idle >= LOOKAHEAD {
                break;
            }
        }
        best
    }
}
