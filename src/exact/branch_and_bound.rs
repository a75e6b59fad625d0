//! Branch and bound on the relaxation of a 0/1 program, for the selections whose objective is below a *cutoff*.
//!
//! Where the relaxation is nearly tight, reduced costs fix most sets. So the first-order method shrinks the program first, and the
//! simplex method searches what is left, depth first. Whenever many more sets are fixed at the root, the tree starts over on a
//! smaller program. Only a [`Certificate`] fixes a set or ends a branch.

use super::pseudocosts::{Decision, Pseudocosts};
use crate::base::meter::Meter;
use crate::bounds::certificate::Certificate;
use crate::bounds::lp::Relaxation;
use crate::bounds::simplex::{Ending, Simplex, Workspace};
use crate::cover::program::{BinaryProgram, Subprogram};
use crate::cover::{Id, Set};

/// A relaxation that has too many fractions after so many iterations will keep them.
const MOST_ITERATIONS: u32 = 6400;
/// The pivots between two looks at the end of the time slice.
const PIVOTS_PER_STEP: usize = 20;
/// A node is branched on as it stands after so many pivots for each row and set.
const PIVOTS_PER_VARIABLE: usize = 10;

/// The sizes at which the search changes its ways.
#[derive(Clone, Copy)]
pub(crate) struct Thresholds {
    /// The iterations of the first-order method before its first certificate.
    pub iterations: u32,
    /// The simplex method takes over once no more sets than this have a fraction, and gives up at twice as many basic ones.
    pub fractions: usize,
    /// The program shrinks once less than this share of its sets is free.
    pub free_share: f64,
    /// The open nodes keep their parents' bases, up to so many bytes in all.
    pub held_bytes: usize,
}

pub(crate) const THRESHOLDS: Thresholds =
    Thresholds { iterations: 200, fractions: 1000, free_share: 0.7, held_bytes: 64 << 20 };

/// A part of the search that is still open.
struct Node {
    fixed: Vec<Option<bool>>,
    /// The last decision on the way from the root.
    decision: Option<Decision>,
    /// The basis to start from, if it is not the last one.
    basis: Option<Simplex>,
    bound: usize,
    /// Its share of the tree, if each branch halves that.
    share: f64,
}

struct Tree {
    simplex: Simplex,
    /// A copy of it for trials, and others that no node holds. Their memory is used again.
    trial: Simplex,
    spare: Vec<Simplex>,
    workspace: Workspace,
    /// The last one is being solved, and has had so many pivots.
    open: Vec<Node>,
    pivots: usize,
    /// The sets that are fixed in all open nodes, with the certificate of that.
    root: Option<(Vec<Option<bool>>, Certificate)>,
}

enum TreePhase {
    /// Until the relaxation has had so many iterations.
    Pricing(Box<Relaxation>, u32),
    Branching(Box<Tree>),
    /// No selection is below the cutoff.
    Done,
    /// The basis would be too large.
    GivenUp,
}

pub(crate) struct BranchAndBound {
    thresholds: Thresholds,
    left: Subprogram,
    phase: TreePhase,
    pseudocosts: Pseudocosts,
    cutoff: usize,
    /// On the selections below the cutoff.
    bound: usize,
}

impl BranchAndBound {
    pub fn new(program: BinaryProgram, thresholds: Thresholds, meter: &mut Meter) -> Self {
        let relaxation = Relaxation::of_program(program.clone(), meter);
        Self {
            thresholds,
            phase: TreePhase::Pricing(Box::new(relaxation), thresholds.iterations),
            pseudocosts: Pseudocosts::new(program.set_count()),
            left: Subprogram::whole(program),
            cutoff: usize::MAX,
            bound: 0,
        }
    }

    /// No objective is smaller than this. It is the last cutoff once the search is done.
    pub fn bound(&self) -> usize {
        let of_nodes = match &self.phase {
            TreePhase::Done => usize::MAX,
            TreePhase::Branching(tree) => {
                tree.open.iter().map(|node| node.bound).min().unwrap_or(0)
            }
            TreePhase::Pricing(..) | TreePhase::GivenUp => 0,
        };
        self.bound.max(of_nodes).min(self.cutoff)
    }

    pub fn has_given_up(&self) -> bool {
        matches!(self.phase, TreePhase::GivenUp)
    }

    /// Whether the relaxation at the root is still being solved.
    pub fn is_at_root(&self) -> bool {
        matches!(&self.phase, TreePhase::Branching(tree) if tree.root.is_none())
    }

    /// An estimate of the share of the tree that is still open.
    pub fn share_left(&self) -> f64 {
        let TreePhase::Branching(tree) = &self.phase else { return 1.0 };
        tree.open.iter().map(|node| node.share).sum()
    }

    /// Searches for about `work`, or until it finds a selection below `cutoff`. The cutoff must not rise from call to call.
    pub fn advance(&mut self, cutoff: usize, work: u64, meter: &mut Meter) -> Option<Vec<Set>> {
        let end = meter.work().saturating_add(work);
        if cutoff < self.cutoff {
            self.cutoff = cutoff;
            self.shrink_at_root(meter);
        }
        while meter.spend(100) {
            match self.phase {
                TreePhase::Pricing(..) => self.price(meter),
                TreePhase::Branching(_) => {
                    if let Some(selection) = self.search(meter) {
                        return Some(self.left.lift(&selection));
                    }
                }
                TreePhase::Done | TreePhase::GivenUp => break,
            }
            if meter.work() >= end {
                break;
            }
        }
        None
    }

    /// One iteration, or else the fixing that is due.
    fn price(&mut self, meter: &mut Meter) {
        let TreePhase::Pricing(relaxation, due) = &mut self.phase else { return };
        if relaxation.iterations() < *due {
            relaxation.iterate(meter);
            return;
        }
        let certificate = relaxation.certificate(meter);
        self.bound = self.bound.max(certificate.bound());
        let mut fixed = vec![None; self.left.program.set_count()];
        let free = certificate.fix(self.cutoff, &mut fixed);
        if relaxation.fractions() <= self.thresholds.fractions || self.bound >= self.cutoff {
            return self.start_tree(fixed, meter);
        }
        if *due >= MOST_ITERATIONS {
            self.phase = TreePhase::GivenUp;
            return;
        }
        *due = (2 * *due).max(1);
        if (free as f64) < self.thresholds.free_share * fixed.len() as f64 {
            match relaxation.restricted(&fixed, meter) {
                Some((inner, narrowed)) => {
                    **relaxation = narrowed;
                    self.pseudocosts.keep(&inner.sets);
                    self.left = self.left.nested(inner);
                }
                None => self.phase = TreePhase::Done,
            }
        }
    }

    /// On what these fixings leave of the program.
    fn start_tree(&mut self, mut fixed: Vec<Option<bool>>, meter: &mut Meter) {
        let program = &self.left.program;
        let is_open = self.bound < self.cutoff && program.propagate(&mut fixed);
        let Some((inner, _)) = is_open.then(|| program.restricted(&fixed, meter)).flatten() else {
            self.phase = TreePhase::Done;
            return;
        };
        self.pseudocosts.keep(&inner.sets);
        self.left = self.left.nested(inner);
        let fixed = vec![None; self.left.program.set_count()];
        let simplex = Simplex::new(&self.left.program, meter);
        self.phase = TreePhase::Branching(Box::new(Tree {
            trial: simplex.clone(),
            spare: Vec::new(),
            simplex,
            workspace: Workspace::default(),
            open: vec![Node { fixed, decision: None, basis: None, bound: self.bound, share: 1.0 }],
            pivots: 0,
            root: None,
        }));
    }

    /// Starts over if the root's certificate leaves few sets free. Tells whether it has.
    fn shrink_at_root(&mut self, meter: &mut Meter) -> bool {
        let TreePhase::Branching(tree) = &mut self.phase else { return false };
        let Some((fixed, certificate)) = &tree.root else { return false };
        let mut fixed = fixed.clone();
        let free = certificate.fix(self.cutoff, &mut fixed);
        let shrinks = (free as f64) < self.thresholds.free_share * fixed.len() as f64;
        if shrinks {
            self.bound = self.bound();
            self.start_tree(fixed, meter);
        }
        shrinks
    }

    /// The objective above which the simplex method stops. The margin is for its perturbed costs.
    fn pivot_cutoff(&self) -> f64 {
        let rest = self.cutoff.saturating_sub(self.left.program.offset) as f64;
        self.cutoff as f64 - 1.0 + (1e-3 + 1e-6 * rest)
    }

    /// A few pivots on the last node, and its branching once it is solved. Returns a selection below the cutoff.
    fn search(&mut self, meter: &mut Meter) -> Option<Vec<bool>> {
        let pivot_cutoff = self.pivot_cutoff();
        let TreePhase::Branching(tree) = &mut self.phase else { return None };
        let Tree { simplex, spare, workspace, open, pivots, root, .. } = &mut **tree;
        let program = &self.left.program;
        let is_root = open.len() == 1;
        let node = open.last_mut()?;
        if *pivots == 0 {
            if let Some(basis) = node.basis.take() {
                spare.push(std::mem::replace(simplex, basis));
            }
            if node.bound >= self.cutoff || !program.propagate(&mut node.fixed) {
                self.close_node();
                return None;
            }
            simplex.fix(&node.fixed, workspace);
        }
        let ending = simplex.solve(pivot_cutoff, PIVOTS_PER_STEP, workspace, meter);
        *pivots += PIVOTS_PER_STEP;
        if simplex.basic_sets().len() > 2 * self.thresholds.fractions {
            self.bound = self.bound();
            self.phase = TreePhase::GivenUp;
            return None;
        }
        let most_pivots = PIVOTS_PER_VARIABLE * (program.set_count() + program.row_count());
        if ending == Ending::Paused && *pivots <= most_pivots {
            return None;
        }
        if let Some(decision) = node.decision.take() {
            self.pseudocosts.learn(decision, simplex.objective().min(pivot_cutoff));
        }
        let certificate = simplex.certificate(program, &node.fixed, meter);
        node.bound = node.bound.max(certificate.bound());
        if node.bound >= self.cutoff {
            self.close_node();
            return None;
        }
        certificate.fix(self.cutoff, &mut node.fixed);
        if is_root {
            *root = Some((node.fixed.clone(), certificate));
            if self.shrink_at_root(meter) {
                return None;
            }
        }
        self.branch(meter)
    }

    /// Splits the last node, unless its relaxation is a selection below the cutoff.
    fn branch(&mut self, meter: &mut Meter) -> Option<Vec<bool>> {
        let pivot_cutoff = self.pivot_cutoff();
        let TreePhase::Branching(tree) = &mut self.phase else { return None };
        let Tree { simplex, trial, spare, workspace, open, pivots, .. } = &mut **tree;
        let held: usize = open.iter().flat_map(|node| &node.basis).map(Simplex::bytes).sum();
        let node = open.last_mut()?;
        *pivots = 0;
        let mut decision =
            self.pseudocosts.choose(simplex, trial, &node.fixed, pivot_cutoff, workspace, meter);
        if decision.is_none() {
            let program = &self.left.program;
            let is_taken = |set: Set| node.fixed[set].unwrap_or(simplex.value(set) > 0.5);
            let rounded: Vec<bool> = program.cover.sets().map(is_taken).collect();
            meter.spend(program.entries() as u64);
            if program.value(&rounded).is_some_and(|value| value < self.cutoff) {
                return Some(rounded);
            }
            // Only rounding errors keep this node open. A set that the relaxation takes is the likeliest to end that.
            let free = Set::below(rounded.len()).filter(|&set| node.fixed[set].is_none());
            let set = free.max_by_key(|&set| rounded[set]);
            decision = set.map(|set| Decision::new(simplex, set, !rounded[set]));
        }
        let Some(decision) = decision else {
            self.close_node();
            return None;
        };
        node.share /= 2.0;
        let mut first = Node { fixed: node.fixed.clone(), basis: None, ..*node };
        first.decide(decision);
        node.decide(decision.opposite());
        if held < self.thresholds.held_bytes {
            let mut basis = spare.pop().unwrap_or_else(|| simplex.clone());
            basis.copy_from(simplex, meter);
            node.basis = Some(basis);
        }
        open.push(first);
        None
    }

    fn close_node(&mut self) {
        let TreePhase::Branching(tree) = &mut self.phase else { return };
        tree.open.pop();
        tree.pivots = 0;
        if tree.open.is_empty() {
            self.phase = TreePhase::Done;
        }
    }
}

impl Node {
    fn decide(&mut self, decision: Decision) {
        self.fixed[decision.set] = Some(decision.is_taken);
        self.decision = Some(decision);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cover::selection_of;
    use crate::testing::{for_random_programs, least_value, limited, unlimited};

    const SMALLEST: Thresholds =
        Thresholds { iterations: 0, fractions: 64, free_share: 1.0, held_bytes: 0 };

    #[test]
    fn it_ends_with_the_optimum_and_its_bound_is_true_wherever_it_is_cut_short() {
        for_random_programs(3000, |program, rng| {
            let optimum = least_value(program);
            let few_fractions = Thresholds { iterations: 1, fractions: 6, ..SMALLEST };
            let thresholds = rng.pick(&[THRESHOLDS, SMALLEST, SMALLEST, few_fractions]);
            let mut search = BranchAndBound::new(program.clone(), thresholds, &mut unlimited());
            let mut cutoff = 1 << 61;
            for call in 0.. {
                // Each call of `spend` is a polling point, and these limits end the run at each of them in turn.
                let meter =
                    &mut limited(if call % 2 == 0 { rng.below(6000) as u64 } else { 1 << 40 });
                if let Some(sets) = search.advance(cutoff, rng.pick(&[0, 5000]), meter) {
                    let value = program.value(&selection_of(&sets, program.set_count())).unwrap();
                    assert!(value < cutoff);
                    cutoff = value;
                }
                assert!(search.bound() <= optimum.unwrap_or(usize::MAX));
                if search.bound() >= cutoff {
                    assert_eq!(cutoff, optimum.unwrap_or(1 << 61));
                    break;
                }
                if search.has_given_up() {
                    assert!(thresholds.fractions < 64);
                    break;
                }
            }
        });
    }
}
