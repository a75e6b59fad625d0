//! Decides which quotient is folded next, and which is searched for longer.
//!
//! Quotients fall into classes by size, and each class gets equal work for folding, so small ones are folded far more
//! often. Longer searches follow successive halving: each *rung* gets equal work, for searches four times as long as
//! those of the rung below, on the best quotients of that.

use super::style::FoldStyle;
use super::tree::{Automorphisms, QuotientNode, ROOT};
use crate::base::meter::Meter;
use crate::base::rng::Rng;

const RUNGS: usize = 7;
/// A rung has to earn so many searches before its first, so that it has a choice.
const SEARCHES_AHEAD: u64 = 4;
/// A quotient counts as solved after so many steps without a gain, times its sets and the cube of its members.
const PATIENCE: f64 = 0.003;
/// Quotients compete for a rung with those that have at least this share of their members. Smaller ones are done sooner,
/// and would always win.
const RIVAL_SHARE: f64 = 0.7;

/// One whose cover has fewer members is solved as it is, and not folded again.
const FEWEST_MEMBERS: usize = 10;
/// The root's folds count as so many times cheaper, since it alone brings new kinds of subgroup.
const ROOT_DISCOUNT: u64 = 6;
/// The share of a class's work that goes into finding automorphisms: more quotients opened against more folds of each.
const OPENING_SHARE: f64 = 0.4;
/// The best of up to so many random quotients is folded.
const LARGEST_TOURNAMENT: usize = 4;
/// A quotient's chance to be folded halves after so many folds that bring nothing new, and goes on falling.
const REPEATS: usize = 4;
/// A class with nothing to fold is charged this.
const IDLE_WORK: u64 = 100_000;

#[derive(Default)]
struct SizeClass {
    nodes: Vec<usize>,
    work: u64,
    opening_work: u64,
}

pub(super) struct Plan {
    pub style: FoldStyle,
    classes: Vec<SizeClass>,
    /// That of the first rung holds the work of folding too.
    rung_work: [u64; RUNGS],
    /// How often the root had its turn, but has long given nothing new.
    idle_root_turns: u64,
}

/// Two classes span a factor of 8.
fn class_of(node: &QuotientNode) -> usize {
    2 * node.quotient.instance.entries().max(1).ilog2() as usize / 3
}

impl Plan {
    pub fn new(style: FoldStyle) -> Self {
        Self { style, classes: Vec::new(), rung_work: [0; RUNGS], idle_root_turns: 0 }
    }

    fn rung_length(&self, rung: usize) -> u64 {
        self.style.first_search << (2 * rung)
    }

    /// Lets a node be folded, once it has had its first search.
    pub fn admit(&mut self, index: usize, node: &QuotientNode) {
        if index != ROOT && node.members < FEWEST_MEMBERS {
            return;
        }
        let least = self.next_class().map_or(0, |class| self.classes[class].work);
        self.classes.resize_with(self.classes.len().max(class_of(node) + 1), SizeClass::default);
        let class = &mut self.classes[class_of(node)];
        if class.nodes.is_empty() {
            class.work = class.work.max(least / 2);
        }
        class.nodes.push(index);
    }

    /// After the nodes were renumbered.
    pub fn readmit(&mut self, nodes: &[QuotientNode]) {
        self.classes.iter_mut().for_each(|class| class.nodes.clear());
        nodes.iter().enumerate().for_each(|(index, node)| self.admit(index, node));
    }

    /// Books the next search of a node, and returns its work.
    pub fn book_search(&mut self, node: &mut QuotientNode) -> u64 {
        let work = self.rung_length(node.searches) + 6 * node.quotient.instance.entries() as u64;
        self.rung_work[node.searches] += work;
        node.searches += 1;
        work
    }

    /// Books a fold of a node. `work` holds that of `opening` it, and that of the first search of its child.
    pub fn book_fold(&mut self, index: usize, node: &QuotientNode, work: u64, opening: u64) {
        let class = &mut self.classes[class_of(node)];
        class.work += if index == ROOT { work / ROOT_DISCOUNT } else { work };
        class.opening_work += opening;
    }

    /// Books work that has led to no search.
    pub fn book_exploring(&mut self, work: u64) {
        self.rung_work[0] += work;
    }

    /// The node that has earned a longer search.
    pub fn next_promotion(
        &mut self,
        nodes: &[QuotientNode],
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Option<usize> {
        let earned = (self.style.rung_share * self.rung_work[0] as f64) as u64;
        for rung in 1..RUNGS {
            if self.rung_work[rung] + (SEARCHES_AHEAD - 1) * self.rung_length(rung) > earned {
                continue;
            }
            meter.spend(4 * nodes.len() as u64);
            let is_open =
                |&node: &usize| nodes[node].searches == rung && !self.seems_solved(&nodes[node]);
            let open: Vec<usize> = (0..nodes.len()).rev().filter(is_open).collect();
            if open.is_empty() {
                self.rung_work[rung] += self.rung_length(rung);
                continue;
            }
            let fewest = RIVAL_SHARE * nodes[rng.pick(&open)].members as f64;
            let rivals = open.into_iter().filter(|&node| nodes[node].members as f64 >= fewest);
            return rivals.min_by_key(|&node| nodes[node].cost);
        }
        None
    }

    /// Where the subgroups are used up, longer searches are all that is left.
    fn seems_solved(&self, node: &QuotientNode) -> bool {
        let patience = PATIENCE * (1.0 + self.idle_root_turns as f64);
        node.idle_steps as f64
            > patience * (node.members as f64).powi(3) * node.quotient.instance.set_count() as f64
    }

    fn next_class(&self) -> Option<usize> {
        let classes =
            (0..self.classes.len()).filter(|&class| !self.classes[class].nodes.is_empty());
        classes.min_by_key(|&class| self.classes[class].work)
    }

    /// The node to fold. `None` if the class whose turn it is has none.
    pub fn next_fold(
        &mut self,
        nodes: &[QuotientNode],
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Option<usize> {
        let class = self.next_class()?;
        let class = &mut self.classes[class];
        let may_open = (class.opening_work as f64) < OPENING_SHARE * class.work as f64;
        let size = 1 + rng.below(LARGEST_TOURNAMENT);
        meter.spend(2000);
        let winner = [may_open, !may_open].into_iter().find_map(|is_opening| {
            let entrant = |_| {
                let index = rng.pick(&class.nodes);
                let fits = match nodes[index].automorphisms {
                    Automorphisms::NotSought => is_opening,
                    Automorphisms::Found(_) => {
                        !is_opening && rng.below(1 + (nodes[index].repeats / REPEATS).pow(2)) == 0
                    }
                    Automorphisms::None => false,
                };
                fits.then_some(index)
            };
            (0..8 * size + 16)
                .filter_map(entrant)
                .take(size)
                .min_by_key(|&index| nodes[index].value)
        });
        if winner.is_none() {
            class.work += IDLE_WORK;
            self.idle_root_turns += u64::from(class.nodes[0] == ROOT);
            self.rung_work[0] += IDLE_WORK;
        }
        winner
    }
}
