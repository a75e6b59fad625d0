//! Solves one instance again and again, each time with other sets forced in or out. Components of the
//! kernel that an earlier call has met are not solved again, so a call searches only what it disturbs.

use fxhash::FxHashMap;

use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::cover::Instance;
use crate::portfolio::sub_solve::{self, Solved};
use crate::reduce::{Kernel, Restriction, Rules, restricted_kernel};

/// The memory limit of the known components, in entries. All are forgotten beyond it.
const MOST_ENTRIES: usize = 1 << 23;

/// Components with their optima.
#[derive(Default)]
pub(super) struct Solutions {
    known: FxHashMap<Instance, Solved>,
    entries: usize,
}

impl Solutions {
    pub fn extend(&mut self, more: NewSolutions) {
        if self.entries > MOST_ENTRIES {
            *self = Self::default();
        }
        self.entries += more.iter().map(|(instance, _)| 50 + instance.entries()).sum::<usize>();
        self.known.extend(more);
    }
}

#[derive(Clone, Copy)]
pub(super) struct Resolver<'a> {
    pub instance: &'a Instance,
    /// The best selection known.
    pub cover: &'a [bool],
    /// The work for each component of a kernel.
    pub work: u64,
    pub solutions: &'a Solutions,
}

/// Components that have just been solved.
pub(super) type NewSolutions = Vec<(Instance, Solved)>;

impl Resolver<'_> {
    /// `None` if the run ends first.
    pub fn solve(
        self,
        restriction: Restriction,
        new: &mut NewSolutions,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Option<Solved> {
        let Kernel { trail, parts } =
            restricted_kernel(self.instance, restriction, Rules::All, meter)?;
        let mut start = self.cover.to_vec();
        trail.project(&mut start);
        let mut cost = trail.cost();
        let mut bound = trail.cost();
        let mut chosen = Vec::new();
        for part in parts {
            let solved = self.solutions.known.get(&part.instance).cloned().unwrap_or_else(|| {
                let solved = sub_solve::solve_part(
                    &part.instance,
                    &part.restrict(&start),
                    self.work,
                    rng,
                    meter,
                );
                new.extend(solved.is_optimal().then(|| (part.instance.clone(), solved.clone())));
                solved
            });
            cost += solved.cost;
            bound += solved.bound;
            chosen.extend(part.input_sets(&solved.cover));
            meter.afford(4 * part.instance.entries() as u64)?;
        }
        Some(Solved { cover: trail.lift(chosen.into_iter()), cost, bound })
    }
}
