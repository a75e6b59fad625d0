//! A dive: the sets that the relaxation takes most of are taken whole, and the relaxation of what is left goes on from its earlier
//! values.

use std::cmp::Reverse;

use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::bounds::lp::{Relaxation, has_fraction};
use crate::cover::program::Subprogram;
use crate::cover::{Id, Set};

/// The iterations of the relaxation between two steps: better choices against fewer dives.
const ITERATIONS: usize = 120;
/// The share of the relaxation's fractions that one step takes, and the noise on their values.
const STEP: f32 = 0.05;
const NOISE: f32 = 0.05;

pub(crate) struct Dive {
    pub left: Subprogram,
    pub relaxation: Relaxation,
}

impl Dive {
    /// `None` if these fixings leave no valid selection.
    pub fn new(whole: &Relaxation, fixed: &mut [Option<bool>], meter: &mut Meter) -> Option<Self> {
        whole.program().propagate(fixed).then_some(())?;
        let (left, relaxation) = whole.restricted(fixed, meter)?;
        Some(Self { left, relaxation })
    }

    pub fn settle(&mut self, meter: &mut Meter) {
        (0..ITERATIONS).all(|_| self.relaxation.iterate(meter));
    }

    /// Takes the sets that the relaxation takes whole, and a few with the largest fractions. It takes fewer if the side rows allow
    /// no more, and returns false if they do not even allow one. Some set must be left.
    pub fn descend(&mut self, rng: &mut Rng, meter: &mut Meter) -> bool {
        self.settle(meter);
        let primal = self.relaxation.primal();
        let mut ranked: Vec<Set> =
            Set::below(primal.len()).filter(|&set| primal[set] > 0.0).collect();
        ranked.sort_by_cached_key(|&set| {
            Reverse((primal[set] + NOISE * rng.unit() as f32).to_bits())
        });
        if ranked.is_empty() {
            ranked.push(Set(0));
        }
        let whole = primal.iter().filter(|&&value| value > 0.5 && !has_fraction(value)).count();
        let parts: f32 = primal.iter().filter(|&&value| has_fraction(value)).sum();
        let mut count = 1 + whole + (STEP * parts) as usize;
        while count > 0 {
            let mut fixed = vec![None; primal.len()];
            for &set in ranked.iter().take(count) {
                fixed[set] = Some(true);
            }
            if let Some(Self { left, relaxation }) = Self::new(&self.relaxation, &mut fixed, meter)
            {
                self.left = self.left.nested(left);
                self.relaxation = relaxation;
                return true;
            }
            count /= 2;
        }
        false
    }
}
