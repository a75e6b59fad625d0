//! How fast a run goes through its schedule.
//!
//! At some point the messages start to decide by themselves, and left alone they freeze within a few sweeps. The cover is then about 1% larger
//! than where that takes a hundred. The point depends on the graph, so a feedback loop finds it: the run slows down, or goes back, while
//! the *overlap* is ahead of an even rise. That is the share of a random cover which a second one has too.

use super::lanes::{LANES, Lanes, Portable};

/// The overlap is taken from so many vectors of sets.
const SAMPLED_VECTORS: usize = 512;
/// The first sweeps only spread the priors.
const FIRST_SWEEPS: usize = 5;
/// The steps of the schedule that a sweep may go forward, and back.
const FASTEST: f32 = 1.5;
const FASTEST_BACK: f32 = 2.0;
/// It keeps this part of the furthest step, since before that the messages would forget all that they have decided.
const KEPT_PART: f32 = 0.35;
/// The run is at its fastest while the overlap is this far behind its aim.
const LEAD: f32 = 0.08;
/// The overlap is judged by where it will be in so many sweeps, which damps the loop.
const FORESIGHT: f32 = 3.0;

pub(super) struct Pace {
    /// The steps of the schedule that are done, and the most that ever were.
    pub step: f32,
    furthest: f32,
    /// The sweeps in which the aim may go from 0 to 1. After twice as many, the run is held back no more.
    length: usize,
    sweeps: usize,
    aim: f32,
    /// After the last two sweeps. The messages may alternate, so only their mean tells.
    overlaps: [f32; 2],
}

impl Pace {
    pub fn new(length: usize) -> Self {
        Self { step: 0.0, furthest: 0.0, length, sweeps: 0, aim: 0.0, overlaps: [0.0; 2] }
    }

    /// Moves on after a sweep that has left these binary log odds. Returns the steps gone.
    pub fn advance(&mut self, odds: &[f32]) -> f32 {
        let steps = self.wanted_steps(odds).max(KEPT_PART * self.furthest - self.step);
        self.step += steps;
        self.furthest = self.furthest.max(self.step);
        steps
    }

    fn wanted_steps(&mut self, odds: &[f32]) -> f32 {
        let [earlier, last] = self.overlaps;
        let latest = overlap(odds);
        self.overlaps = [last, latest];
        self.sweeps += 1;
        let now = (last + latest) / 2.0;
        let rise = (latest - earlier) / 2.0;
        if self.sweeps <= FIRST_SWEEPS {
            self.aim = now + LEAD;
            return 1.0;
        }
        if self.sweeps > 2 * self.length {
            return FASTEST;
        }
        self.aim += (now + LEAD - self.aim).clamp(0.0, 1.0 / self.length as f32);
        let lag = self.aim - now - FORESIGHT * rise;
        (FASTEST * lag / LEAD).clamp(-FASTEST_BACK, FASTEST)
    }
}

fn overlap(odds: &[f32]) -> f32 {
    let (vectors, _) = odds.as_chunks::<LANES>();
    let one = Portable::splat(1.0);
    let mut chances = Portable::splat(f32::MIN_POSITIVE);
    let mut squares = Portable::splat(0.0);
    for &vector in vectors.iter().step_by(1 + vectors.len() / SAMPLED_VECTORS) {
        let odds = Portable::load(vector).min(Portable::splat(30.0)).max(Portable::splat(-30.0));
        let chance = one.div(one.add(odds.exp2()));
        chances = chances.add(chance);
        squares = squares.add(chance.mul(chance));
    }
    squares.store().iter().sum::<f32>() / chances.store().iter().sum::<f32>()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The odds of sets that all have this chance, which is then the overlap.
    fn odds_of(chance: f32) -> [f32; 2 * LANES] {
        [(1.0 / chance - 1.0).log2(); 2 * LANES]
    }

    #[test]
    fn it_goes_back_while_the_overlap_runs_ahead_and_ends_all_the_same() {
        let mut pace = Pace::new(100);
        for _ in 0..40 {
            assert!(pace.advance(&odds_of(0.1)) >= 1.0);
        }
        let furthest = pace.step;
        for _ in 0..40 {
            assert!(pace.advance(&odds_of(0.9)) <= 0.0);
        }
        assert!((pace.step / furthest - KEPT_PART).abs() < 0.01);
        for sweep in 80..300 {
            let steps = pace.advance(&odds_of([0.1, 0.99][sweep / 2 % 2]));
            assert!(sweep < 200 || steps == FASTEST);
        }
    }
}
