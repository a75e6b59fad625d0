//! Belief propagation with reinforcement: builds a cover from nothing.
//!
//! The messages estimate how often each set is in a random cover of weight e^(−β · cost). A field
//! then pushes each set a little further the way it already leans, until all are decided. This
//! sees the whole instance at once, and on graphs without geometry it ends below where local
//! search gets stuck. A run starts with a slight bias towards the sets that the last runs chose, so
//! that many short runs reach what only a very long one would reach alone.

mod lanes;
mod messages;
mod pace;
mod restarts;
mod schedule;
#[cfg(target_arch = "x86_64")]
mod x86;

use std::f32::consts::LOG2_E;
use std::iter::zip;

use messages::Messages;
use pace::Pace;
pub(crate) use restarts::Restarts;
use schedule::{Restart, SETTINGS, STEPS};

use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::cover::Instance;

/// The steps of the schedule in which β rises from half its first value, before any reinforcement.
const WARM_UP: f32 = 30.0;
/// β at the start and the end of a run: smaller covers against freezing too early.
const BETA: [f32; 2] = [10.2, 12.2];
/// Reweighting factors at the start and the end of a run; see [`Messages::sweep`]. A larger one keeps the
/// messages moving for longer, too large a one keeps them from settling well. The best depends on the graph.
const REWEIGHTING: [[f32; 2]; SETTINGS] = [[1.105, 1.035], [1.075, 1.015], [1.035, 0.975]];
/// The longest runs bear this much more of the first setting.
const MORE_REWEIGHTING: f32 = 0.026;
/// The field on a set that all recent runs chose, in bits for its cost, at the start and the end of a
/// cycle: building on those runs against repeating them.
const BIAS: [f32; 2] = [0.2, 0.43];
/// The push at the end of a run, per run length. It grows with the cube of the progress.
const REINFORCEMENT: f32 = 2.7;
/// The log odds beyond which a set is pushed no harder, and the largest field, in bits.
const STRONGEST_LEAN: f32 = 17.0;
const LARGEST_FIELD: f32 = 36.0;
/// A set is decided once its log odds pass this, in bits.
const DECIDED: f32 = 5.0;
/// Random prior odds up to this, in bits, break the symmetry of regular graphs.
const NOISE: f32 = 0.01;

/// The factor on β where some sets cost next to nothing.
const SPREAD_FACTOR: f32 = 0.35;
/// A set counts as at most this many times the mean cost, which keeps its odds within precision.
const DEAREST: f32 = 100.0;

/// One run.
struct Belief {
    messages: Messages,
    fields: Vec<f32>,
    /// Against the mean of the first cover.
    costs: Vec<f32>,
    /// The β that is part of the odds now, in bits.
    beta: f32,
    reweighting: [f32; 2],
    pace: Pace,
    /// The steps of the schedule that follow the warm-up.
    steps: f32,
    finished: bool,
}

/// The factor on the costs. Where they are spread out, small savings are many, and a run needs a lower β.
fn scale(instance: &Instance, mean_cost: f32) -> f32 {
    let Some(costs) = instance.costs() else { return 1.0 };
    let mut sample: Vec<usize> = costs.iter().step_by(1 + costs.len() / 1000).copied().collect();
    sample.sort_unstable();
    let evenness = (sample[sample.len() / 50] as f32 / mean_cost).min(1.0);
    (SPREAD_FACTOR + (1.0 - SPREAD_FACTOR) * evenness) / mean_cost
}

fn between([first, last]: [f32; 2], progress: f32) -> f32 {
    first + (last - first) * progress
}

impl Belief {
    /// `None` if the run ends first.
    fn start(
        instance: &Instance,
        restart: &Restart,
        consensus: &[f32],
        mean_cost: f64,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Option<Self> {
        let beta = BETA[0] * LOG2_E / 2.0;
        let scale = scale(instance, mean_cost as f32);
        let cost = |set| (instance.cost(set) as f32 * scale).min(DEAREST);
        let costs: Vec<f32> = instance.sets().map(cost).collect();
        // The consensus is a discount, so that it biases a cheap set no harder than a dear one.
        let bias = between(BIAS, restart.progress);
        let fields: Vec<f32> =
            zip(consensus, &costs).map(|(share, cost)| -bias * share * cost).collect();
        let odds = zip(&costs, &fields)
            .map(|(cost, field)| beta * cost + field + NOISE * rng.unit() as f32)
            .collect();
        let [shortest, longest] = STEPS;
        let length = ((restart.steps - shortest) / (longest - shortest)) as f32;
        let more_reweighting = if restart.setting == 0 { MORE_REWEIGHTING * length } else { 0.0 };
        let messages = Messages::new(instance.by_element().bare, odds, rng, meter)?;
        Some(Self {
            messages,
            fields,
            costs,
            beta,
            reweighting: REWEIGHTING[restart.setting]
                .map(|reweighting| reweighting + more_reweighting),
            pace: Pace::new(if restart.is_hasty { 0 } else { 2 * restart.steps as usize }),
            steps: restart.steps as f32,
            finished: false,
        })
    }

    /// Returns the work done.
    fn sweep(&mut self) -> u64 {
        let progress = (self.pace.step - WARM_UP).max(0.0) / self.steps;
        self.messages.sweep(between(self.reweighting, progress));
        let steps = self.pace.advance(self.messages.odds());

        let warmth = 0.5 + 0.5 * self.pace.step.min(WARM_UP) / WARM_UP;
        let beta = between(BETA, progress) * LOG2_E * warmth;
        let cooling = beta - std::mem::replace(&mut self.beta, beta);
        let push = REINFORCEMENT * progress * progress * progress * steps / self.steps;
        let mut undecided = 0u32;
        for ((odds, field), cost) in
            self.messages.odds().iter_mut().zip(&mut self.fields).zip(&self.costs)
        {
            let lean = odds.clamp(-STRONGEST_LEAN, STRONGEST_LEAN);
            let pushed = (*field + push * lean).clamp(-LARGEST_FIELD, LARGEST_FIELD);
            *odds += pushed - std::mem::replace(field, pushed) + cooling * cost;
            undecided += u32::from(odds.abs() < DECIDED);
        }
        self.finished = progress >= 1.0 || (undecided == 0 && progress > 0.0);
        let count = self.messages.count() as u64;
        2 * count + 3 * (self.fields.len() + self.messages.batch_count() * lanes::LANES) as u64
    }

    /// A selection that is nearly a cover, once the run has ended.
    fn result(&mut self) -> Option<Vec<bool>> {
        self.finished.then(|| self.messages.odds().iter().map(|&odds| odds < 0.0).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cover::size;
    use crate::cover::{pruned, repair};
    use crate::heuristics::hedom5;
    use crate::testing::{random_graph, unlimited};
    use schedule::RestartSchedule;

    #[test]
    fn a_run_ends_well_below_hedom5_on_a_random_graph() {
        let rng = &mut Rng::new(0);
        let meter = &mut unlimited();
        let graph = random_graph(2000, 12_000, rng);
        let mut coverage = pruned(&graph, &hedom5::construct(&graph, meter));
        hedom5::swap(&mut coverage, u64::MAX, rng, meter);
        let mut restart = RestartSchedule::new().next();
        restart.steps = 220.0;
        restart.setting = 2;
        restart.is_hasty = false;
        let mut belief = Belief::start(&graph, &restart, &[0.0; 2000], 1.0, rng, meter).unwrap();
        while belief.result().is_none() {
            belief.sweep();
        }
        let cover = repair(&graph, &belief.result().unwrap(), meter);
        assert!(100 * size(&cover) < 96 * coverage.size(), "{} {}", size(&cover), coverage.size());
    }
}
