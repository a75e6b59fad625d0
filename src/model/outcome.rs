//! What a run tells its caller, on the way and at the end.

use std::time::Duration;

use super::cost::Cost;
use super::graph::Graph;
use super::objective::{Measure, Objective};
use crate::base::meter::StopReason;
use crate::base::words::significant;

/// Declares each stage once, with its name.
macro_rules! stages {
    ($($(#[$doc:meta])* $stage:ident = $name:literal,)*) => {
        /// A part of the solver.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Stage {
            $($(#[$doc])* $stage,)*
        }

        impl Stage {
            /// The name in the progress table and the report.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$stage => $name,)*
                }
            }
        }
    };
}

stages! {
    /// Building the instance of the question, renumbering it, and taking in earlier answers.
    Start = "start",
    /// The isolate and leaf rules, and greedy.
    Greedy = "greedy",
    /// Reverse pruning.
    Prune = "prune",
    /// 1-swap, under a limit on its work.
    Swap = "swap",
    /// The annealing baseline.
    Annealing = "annealing",
    /// Reduction rules and the split into components.
    Kernel = "kernel",
    /// Exact dynamic programming on narrow components.
    Elimination = "elimination",
    /// Exact branch and reduce on small components.
    Branching = "branching",
    /// Lower bounds from the linear relaxation.
    Bound = "bound",
    /// Weighting search on a whole component.
    Weighting = "weighting",
    /// Weighting search on one region at a time.
    Regions = "regions",
    /// Belief propagation with reinforcement.
    Belief = "belief",
    /// Row weighting with tabu and configuration checking, on compact components.
    Tabu = "tabu",
    /// Clause learning on formulas in disguise.
    Pairs = "pairs",
    /// Weighting search that flips the pairs of such a formula.
    Flips = "flips",
    /// The lower bound from a matching and cliques.
    Packing = "packing",
    /// Exact core-guided search.
    Cores = "cores",
    /// Exact bitset search on small dense components.
    Dense = "dense",
    /// Weighting search that rates sets by weight for cost.
    Ratios = "ratios",
    /// Dives, and the search among the sets that the relaxation's prices favour.
    Priced = "priced",
    /// Joining a dominating set into a connected one.
    Join = "join",
    /// Weighting search on a spanning tree of a connected set.
    Tree = "tree",
    /// Lower bounds and proofs for a connected set, from the separators that it must hit.
    Separators = "separators",
    /// Handing work to other threads, and taking in their results.
    Exchange = "exchange",
    /// Exact branch and reduce on components that are vertex covers.
    VertexCover = "vertex-cover",
    /// Annealing that slides members to their near twins, on wide sets.
    Slides = "slides",
    /// Under a budget or a share: the pipeline on a set cover in which each element may be missed at a price. For the least
    /// mean distance: its bound, and branching on that.
    Lagrangian = "lagrangian",
    /// Under a budget or a share: exchanges that draw the newcomer by its gain.
    HeatBath = "heat-bath",
    /// The pipeline on a plain cover that serves another question: of everything, under a budget or a share, and of the
    /// plain rows of a multiple cover.
    PlainCover = "plain-cover",
    /// Exact branch and bound by the simplex method, for multiple covers, independent sets, budgets and shares.
    Simplex = "simplex",
    /// Without stored pairs: the pipeline on a growing sample of the places.
    Rows = "rows",
    /// Without stored pairs, under a budget or a share: the search among a changing choice of the sites.
    Columns = "columns",
    /// For the least radius: the search for a cover within the budget, just below the best radius.
    Descent = "descent",
    /// For the least radius: the proof that any smaller one is too small.
    Refutation = "refutation",
    /// Exact branch and bound on machine words, for up to 64 sets.
    Tiny = "tiny",
    /// The search among the covers that a group of automorphisms fixes.
    Symmetry = "symmetry",
    /// The search for a smaller mean distance, as the goal or as the second aim.
    Median = "median",
    /// Annealing on an independent set.
    Independent = "independent",
}

/// The state of a run, given to the callback after each gain and now and then between gains.
#[non_exhaustive]
pub struct Progress<'a> {
    /// The time since the call.
    pub elapsed: Duration,
    /// The stage that ran last. If the size or the bound has changed, this stage did it.
    pub stage: Stage,
    /// The size of the best set. Where costs differ, it is that of an earlier set; see
    /// [`vertices`](Self::vertices).
    pub size: usize,
    /// No valid set is smaller than this.
    pub lower_bound: usize,
    /// The cost of the best set. Without costs, that is its size.
    pub cost: Cost,
    /// No valid set is cheaper than this.
    pub cost_bound: Cost,
    /// The work so far, in the units of [`Options::work_limit`](crate::Options::work_limit).
    pub work: u64,
    /// False once some part of the input has no exact method left. The run then ends with a proof only
    /// if the search happens to meet the bound.
    pub can_prove: bool,
    /// Under a budget or a share.
    pub coverage: Option<Coverage>,
    /// What the run optimises.
    pub objective: Objective,
    /// As in the [`Solution`]. Under a second aim it is `None` while the first gains.
    pub mean_distance: Option<f64>,
    pub(crate) vertices: &'a dyn Fn() -> Vec<u32>,
}

impl Progress<'_> {
    /// The best set, checked against the graph. This takes time linear in the graph.
    pub fn vertices(&self) -> Vec<u32> {
        (self.vertices)()
    }
}

/// How much weight a set covers, under a budget or a share.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coverage {
    /// The weight that it covers.
    pub covered: Cost,
    /// No valid set covers more.
    pub covered_bound: Cost,
    /// That of all elements that count.
    pub total_weight: Cost,
    /// Whether it is the weight that is optimised, and not the cost. The bounds on size and cost are then 0.
    pub is_objective: bool,
}

/// What is left to solve after the reduction rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct KernelSize {
    /// Candidates that may still be chosen.
    pub sets: usize,
    /// Vertices or hyperedges that are still to be covered.
    pub elements: usize,
    /// Independent parts.
    pub components: usize,
}

/// What one stage took over the whole run.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct StageCost {
    /// The stage.
    pub stage: Stage,
    /// Its time. That of an engine or a prover is summed over the threads.
    pub time: Duration,
    /// Its work, in the units of [`Options::work_limit`](crate::Options::work_limit).
    pub work: u64,
    /// Its swaps (weighting, regions, tabu), messages (belief), flips (flips),
    /// conflicts (pairs), trials (median) or subgroups (symmetry); else 0.
    pub steps: u64,
}

/// The result of a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// A valid set, ascending, checked against the graph.
    pub vertices: Vec<u32>,
    /// No valid set is smaller than this.
    pub lower_bound: usize,
    /// The cost of the best set. Without costs, that is its size.
    pub cost: Cost,
    /// No valid set is cheaper than this.
    pub cost_bound: Cost,
    /// Under a budget or a share.
    pub coverage: Option<Coverage>,
    /// What the run has optimised.
    pub objective: Objective,
    /// Under [`least_mean`](crate::Question::least_mean) or [`then_distance`](crate::Question::then_distance), the
    /// [mean distance](crate::Question::mean_distance) of the covered targets.
    pub mean_distance: Option<f64>,
    /// Under the same, [that of all targets](crate::Question::mean_distance_of_all).
    pub mean_distance_of_all: Option<f64>,
    /// Why the search for the second aim ended, if there was one. It is never optimal.
    pub then_stop_reason: Option<StopReason>,
    /// What the set leaves of a budget.
    pub budget_left: Option<Cost>,
    /// Why the run ended.
    pub stop_reason: StopReason,
    /// The work done, in the units of [`Options::work_limit`](crate::Options::work_limit).
    pub work: u64,
    /// The kernel, if the run came that far.
    pub kernel: Option<KernelSize>,
    /// The stages that ran, in order of first use.
    pub stages: Vec<StageCost>,
    /// What went wrong, if a stage panicked or gave an invalid set. `vertices` is then the last
    /// good set. This is always a bug in `domset`.
    pub fault: Option<String>,
}

impl Solution {
    /// The most by which the set can be larger than the smallest one, or 0 if it is optimal. With
    /// costs, the gap that matters is that between `cost` and `cost_bound`.
    pub fn gap(&self) -> usize {
        if self.is_optimal() { 0 } else { self.vertices.len().saturating_sub(self.lower_bound) }
    }

    /// The result in one line, such as "size 12, optimal".
    pub fn describe(&self, graph: &Graph) -> String {
        let cost = if graph.has_costs() { format!("cost {}, ", self.cost) } else { String::new() };
        let covered = self.coverage.map(|Coverage { covered, total_weight: total, .. }| {
            let share = covered.share_of(total);
            // Rounded down, so that 100% means all.
            format!(", covered {covered} of {total} ({}%)", (1e4 * share + 1e-9).floor() / 100.0)
        });
        let unit = graph.length_unit();
        let Objective { measure, value, bound } = self.objective;
        let distance = |mean: f64| format!("{}{}", significant(mean, 6), graph.distance_unit());
        let length = match measure {
            Measure::Radius => Some(format!(", radius {value}{unit}")),
            Measure::MeanDistance => Some(format!(", mean distance {}", distance(value.to_f64()))),
            _ => None,
        };
        let gap = match measure {
            _ if self.is_optimal() => "optimal".into(),
            Measure::CoveredWeight => format!("no set covers more than {bound}"),
            Measure::Radius => format!("no radius below {bound}{unit} would do"),
            Measure::MeanDistance => format!("no mean is below {}", distance(bound.to_f64())),
            _ => format!("at most {} above the optimum", self.objective.gap()),
        };
        let mut line = format!(
            "{cost}size {}{}, {gap}",
            self.vertices.len(),
            covered.or(length).unwrap_or_default()
        );
        if let Some(left) = self.budget_left.filter(|&left| left > Cost::default()) {
            line += &format!("; {left} of the budget is left");
        }
        if let Some(mean) = self.mean_distance.filter(|_| measure != Measure::MeanDistance) {
            line += &format!("; mean distance {}", distance(mean));
            match self.mean_distance_of_all.map(distance) {
                Some(of_all) if of_all == distance(mean) => {}
                Some(of_all) => line += &format!(" where covered, and {of_all} of all places"),
                None => line += " where covered, and some places have no way to a site",
            }
        }
        line
    }

    /// The set, only if it is proved to be a smallest one, or with costs a cheapest one.
    pub fn proved(&self) -> Option<&[u32]> {
        self.is_optimal().then_some(&self.vertices)
    }

    /// Whether the set is proved to be a smallest one, or with costs a cheapest one. Under a budget,
    /// whether no set covers more, or has a smaller radius or mean distance.
    pub fn is_optimal(&self) -> bool {
        self.objective.is_optimal()
    }
}
