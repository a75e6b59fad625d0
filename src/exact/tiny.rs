//! Branch and bound for up to 64 sets. A selection is one machine word, and nothing is allocated.
//!
//! A node branches on the sets of the element that has the fewest to spare, and bans each after its turn. Two bounds cut
//! it off: elements that share no set, and each element's least share of the cost of a set. A connected selection is
//! grown instead: a part that cannot be the whole of its component takes one of its neighbours.

use super::bits::{Bits, PerVertex};

pub(crate) const MOST_SETS: usize = 64;

/// Sums of shares are lowered by this factor, which is far more than their rounding errors.
const SAFETY: f64 = 1.0 - 1e-9;

/// Up to so many vertices, seeking cut vertices takes longer than it saves. So does sharing out costs under demands.
const FEW_VERTICES: u32 = 12;

/// The ones of a word, from the lowest.
pub(crate) fn ones(word: u64) -> impl Iterator<Item = usize> {
    Bits([word]).into_iter()
}

/// A word with so many ones.
pub(crate) fn first_ones(count: usize) -> u64 {
    u64::MAX.checked_shr(64 - count as u32).unwrap_or(0)
}

/// What can be reached from `start` in a graph, through the vertices of `within`.
fn flood(neighbours: &[u64; MOST_SETS], start: usize, within: u64) -> u64 {
    let mut found = 1 << start;
    let mut front = found;
    while front != 0 {
        front = union(neighbours, front) & within & !found;
        found |= front;
    }
    found
}

pub(crate) fn union(rows: &[u64; MOST_SETS], selection: u64) -> u64 {
    ones(selection).fold(0, |all, row| all | rows[row % MOST_SETS])
}

/// A set cover with up to `64 * W` elements. It can be filled again and again.
pub(crate) struct Tiny<const W: usize> {
    elements_of: PerVertex<Bits<W>, 1>,
    sets_of: PerVertex<u64, W>,
    elements: Bits<W>,
    demands: PerVertex<u32, W>,
    /// The elements that demand at least two sets, and at least three.
    twice: Bits<W>,
    thrice: Bits<W>,
    has_demands: bool,
    /// For each element, the set that meets its demand alone, if any.
    exempting: PerVertex<u64, W>,
    /// The reverse of that. No set exempts two.
    exempted: PerVertex<Bits<W>, 1>,
    /// For each set, those that it is in conflict with.
    rivals: [u64; MOST_SETS],
    has_conflicts: bool,
    costs: PerVertex<usize, 1>,
    is_unit: bool,
    /// The sets that may be chosen.
    allowed: u64,
    is_connected: bool,
    /// The graph on the sets in which the selection must be connected, and the component of each set.
    neighbours: [u64; MOST_SETS],
    components: [u64; MOST_SETS],
}

pub(crate) struct TinyOutcome {
    /// The first cover that it has met. The first branch of each node is the greedy one.
    pub greedy: Option<u64>,
    /// The cheapest cover that it has met, without a needless set.
    pub best: Option<u64>,
    /// Whether it has met all that matter.
    pub is_complete: bool,
    pub work: u64,
}

impl<const W: usize> Tiny<W> {
    pub const MOST_ELEMENTS: usize = 64 * W;

    pub fn new() -> Self {
        Self {
            elements_of: PerVertex::new(Bits::EMPTY),
            sets_of: PerVertex::new(0),
            elements: Bits::EMPTY,
            demands: PerVertex::new(1),
            twice: Bits::EMPTY,
            thrice: Bits::EMPTY,
            has_demands: false,
            exempting: PerVertex::new(0),
            exempted: PerVertex::new(Bits::EMPTY),
            rivals: [0; MOST_SETS],
            has_conflicts: false,
            costs: PerVertex::new(1),
            is_unit: true,
            allowed: 0,
            is_connected: false,
            neighbours: [0; MOST_SETS],
            components: [0; MOST_SETS],
        }
    }

    /// Starts a new instance, in which these sets cost 1 and may be chosen.
    pub fn reset(&mut self, allowed: u64) {
        for set in ones(allowed) {
            self.elements_of[set] = Bits::EMPTY;
            self.costs[set] = 1;
            self.rivals[set] = 0;
            self.exempted[set] = Bits::EMPTY;
        }
        self.allowed = allowed;
        self.elements = Bits::EMPTY;
        self.twice = Bits::EMPTY;
        self.thrice = Bits::EMPTY;
        self.has_demands = false;
        self.has_conflicts = false;
        self.is_unit = true;
        self.is_connected = false;
    }

    pub fn add_element(&mut self, element: usize, sets: u64, demand: u32) {
        let own = Bits::of(element);
        ones(sets & self.allowed)
            .for_each(|set| self.elements_of[set] = self.elements_of[set] | own);
        self.elements = self.elements | own;
        self.sets_of[element] = sets & self.allowed;
        self.demands[element] = demand;
        if demand > 1 {
            self.has_demands = true;
            self.twice = self.twice | own;
            self.thrice = self.thrice | if demand > 2 { own } else { Bits::EMPTY };
        }
        self.exempting[element] = 0;
    }

    /// One of the sets of an element meets its demand alone.
    pub fn exempt(&mut self, element: usize, set: usize) {
        self.exempting[element] = 1 << set;
        self.exempted[set] = Bits::of(element);
    }

    /// No selection has both the set and one of its rivals. They need not be told again the other way.
    pub fn add_conflicts(&mut self, set: usize, rivals: u64) {
        self.rivals[set % MOST_SETS] |= rivals;
        ones(rivals).for_each(|rival| self.rivals[rival % MOST_SETS] |= 1 << set);
        self.has_conflicts = true;
    }

    fn is_met(&self, element: usize, chosen: u64) -> bool {
        self.exempting[element] & chosen != 0
            || (self.sets_of[element] & chosen).count_ones() >= self.demands[element]
    }

    pub fn set_cost(&mut self, set: usize, cost: usize) {
        self.costs[set] = cost;
        self.is_unit &= cost == 1;
    }

    /// The selection has to be connected within each component of this graph. All sets of an element are in one.
    pub fn connect(&mut self, neighbours: &[u64]) {
        self.is_connected = true;
        self.neighbours[..neighbours.len()].copy_from_slice(neighbours);
        let mut rest = first_ones(neighbours.len());
        while let Some(start) = ones(rest).next() {
            let component = flood(&self.neighbours, start, rest);
            ones(component).for_each(|vertex| self.components[vertex] = component);
            rest &= !component;
        }
    }

    /// Whether a selection is valid, by the definition.
    pub fn is_valid(&self, selection: u64) -> bool {
        self.elements.into_iter().all(|element| self.is_met(element, selection))
            && union(&self.rivals, selection) & selection == 0
            && (!self.is_connected || self.part_to_grow(selection, 0).is_none())
    }

    /// Seeks the cheapest cover, for up to `work`.
    pub fn solve(&self, work: u64) -> TinyOutcome {
        let mut search = TinySearch {
            tiny: self,
            greedy: None,
            best: None,
            to_beat: usize::MAX,
            work: 0,
            most_work: work,
        };
        let cut = if self.is_connected && self.allowed.count_ones() > FEW_VERTICES {
            self.cut_vertices()
        } else {
            0
        };
        let root = TinyNode {
            chosen: 0,
            allowed: self.allowed & !cut,
            open: self.elements,
            twice: self.twice,
            cost: 0,
        };
        let root = ones(cut).fold(root, |node, set| self.with_set(node, set));
        search.visit(root);
        let best = search.best.map(|best| self.without_free_waste(best));
        TinyOutcome {
            greedy: search.greedy,
            best,
            is_complete: search.work <= work,
            work: search.work,
        }
    }

    /// The sets without which no connected part of their component holds all its elements.
    fn cut_vertices(&self) -> u64 {
        let held = |sets: u64| ones(sets).fold(Bits::EMPTY, |all, set| all | self.elements_of[set]);
        let is_cut = |&set: &usize| {
            let mut rest = self.components[set] & self.allowed;
            let wanted = held(rest);
            rest &= !(1 << set);
            while let Some(start) = ones(rest).next() {
                let part = flood(&self.neighbours, start, rest);
                if (wanted - held(part)).is_empty() {
                    return false;
                }
                rest &= !part;
            }
            !wanted.is_empty()
        };
        ones(self.allowed).filter(is_cut).fold(0, |all, set| all | 1 << set)
    }

    fn without_free_waste(&self, mut selection: u64) -> u64 {
        let is_waste =
            |set: usize, all: u64| self.costs[set] == 0 && self.is_valid(all & !(1 << set));
        while !self.is_unit
            && let Some(set) = ones(selection).find(|&set| is_waste(set, selection))
        {
            selection &= !(1 << set);
        }
        selection
    }

    /// A connected part of the selection whose component has a further chosen set, or will get one of `next`.
    fn part_to_grow(&self, selection: u64, next: u64) -> Option<u64> {
        let mut rest = selection;
        while let Some(start) = ones(rest).next() {
            let part = flood(&self.neighbours, start, selection);
            if self.components[start] & (selection | next) != part {
                return Some(part);
            }
            rest &= !part;
        }
        None
    }

    /// How many more sets an open element asks for.
    fn lack(&self, element: usize, node: &TinyNode<W>) -> u32 {
        if (self.thrice & node.twice).has(element) {
            self.demands[element] - (self.sets_of[element] & node.chosen).count_ones()
        } else {
            1 + u32::from(node.twice.has(element))
        }
    }

    fn lacks(&self, open: Bits<W>, node: &TinyNode<W>) -> usize {
        let twice = (open & node.twice).into_iter();
        open.len() + twice.map(|element| self.lack(element, node) as usize - 1).sum::<usize>()
    }

    fn with_set(&self, node: TinyNode<W>, set: usize) -> TinyNode<W> {
        let held = self.elements_of[set];
        let mut twice = node.twice - held;
        for element in (held & node.twice & self.thrice) - self.exempted[set] {
            if self.lack(element, &node) > 2 {
                twice = twice | Bits::of(element);
            }
        }
        TinyNode {
            chosen: node.chosen | 1 << set,
            allowed: node.allowed & !self.rivals[set % MOST_SETS],
            open: ((node.open - held) | node.twice) - self.exempted[set],
            twice,
            cost: node.cost + self.costs[set],
        }
    }

    fn least_cost(&self, sets: u64) -> usize {
        if self.is_unit { 1 } else { ones(sets).map(|set| self.costs[set]).min().unwrap_or(0) }
    }
}

#[derive(Clone, Copy)]
struct TinyNode<const W: usize> {
    chosen: u64,
    /// The sets that are neither chosen nor banned.
    allowed: u64,
    /// The elements that are short, and those that are short of at least two sets.
    open: Bits<W>,
    twice: Bits<W>,
    cost: usize,
}

/// A node needs `lack` of the `sets`, or the one among them that is `exempting`.
#[derive(Clone, Copy)]
struct TinyChoice {
    sets: u64,
    lack: u32,
    exempting: u64,
}

impl TinyChoice {
    fn one_of(sets: u64) -> Self {
        Self { sets, lack: 1, exempting: 0 }
    }
}

struct TinySearch<'a, const W: usize> {
    tiny: &'a Tiny<W>,
    greedy: Option<u64>,
    best: Option<u64>,
    to_beat: usize,
    work: u64,
    most_work: u64,
}

impl<const W: usize> TinySearch<'_, W> {
    fn visit(&mut self, mut node: TinyNode<W>) {
        let tiny = self.tiny;
        self.work += 20;
        if self.work > self.most_work || node.cost >= self.to_beat {
            return;
        }
        let Some(mut choice) = self.narrowest_element(&node) else { return };
        if tiny.is_connected
            && let Some(part) = tiny.part_to_grow(node.chosen, choice.sets)
        {
            choice = TinyChoice::one_of(union(&tiny.neighbours, part) & node.allowed);
            self.work += 10 * u64::from(node.chosen.count_ones());
        } else if node.open.is_empty() {
            self.greedy.get_or_insert(node.chosen);
            self.best = Some(node.chosen);
            self.to_beat = node.cost;
            return;
        }
        let mut candidates = choice.sets;
        let is_short_anyway = tiny.has_demands && node.allowed.count_ones() <= FEW_VERTICES;
        if candidates.count_ones() > 1 && !is_short_anyway && self.is_cut_off_by_shares(&node) {
            return;
        }
        while candidates != 0 && node.cost + tiny.least_cost(candidates) < self.to_beat {
            let set = self.most_gainful(candidates, &node);
            candidates &= !(1 << set);
            node.allowed &= !(1 << set);
            self.visit(tiny.with_set(node, set));
            if choice.lack > 1 && (candidates & !choice.exempting).count_ones() < choice.lack {
                candidates &= choice.exempting;
            }
            // A set that adds no more than this one, at no lower cost, cannot do better in its place.
            if !(tiny.has_demands || tiny.is_connected || tiny.has_conflicts) {
                let rest = node.open - tiny.elements_of[set];
                let is_outdone = |&other: &usize| {
                    (tiny.elements_of[other] & rest).is_empty()
                        && tiny.costs[other] >= tiny.costs[set]
                };
                let outdone =
                    ones(candidates).filter(is_outdone).fold(0, |all, other| all | 1 << other);
                candidates &= !outdone;
                node.allowed &= !outdone;
            }
        }
    }

    /// The allowed sets of the open element that has the fewest to spare; none if no element is open. `None` if some
    /// element has too few, or those that share no set cost too much.
    fn narrowest_element(&mut self, node: &TinyNode<W>) -> Option<TinyChoice> {
        let mut narrowest = TinyChoice::one_of(0);
        let mut least_spare = u32::MAX;
        let mut common = node.allowed;
        let mut packed = 0;
        let mut bound = node.cost;
        for element in node.open {
            let mut sets = self.tiny.sets_of[element] & node.allowed;
            let lack = self.tiny.lack(element, node);
            let exempting = self.tiny.exempting[element] & sets;
            let count = sets.count_ones();
            let (fewest, spare) = if exempting == 0 {
                (lack, count.checked_sub(lack)?)
            } else if count <= lack {
                sets = exempting;
                (1, 0)
            } else {
                (1, count + 1 - lack)
            };
            if spare < least_spare {
                least_spare = spare;
                narrowest = TinyChoice { sets, lack, exempting };
            }
            if sets & packed == 0 {
                packed |= sets;
                bound += fewest as usize * self.tiny.least_cost(sets);
            }
            common &= if lack == 1 { sets } else { exempting };
            self.work += 4;
        }
        // Where there is room for one more set, it must hold all.
        if self.tiny.is_unit && node.cost + 2 == self.to_beat && !node.open.is_empty() {
            narrowest = TinyChoice::one_of(Some(common).filter(|&sets| sets != 0)?);
        }
        (bound < self.to_beat).then_some(narrowest)
    }

    /// Each set divides its cost among its open elements, and each element pays its least share.
    fn is_cut_off_by_shares(&mut self, node: &TinyNode<W>) -> bool {
        let tiny = self.tiny;
        if self.to_beat == usize::MAX {
            return false;
        }
        // Sets rank by their shares: those with a smaller one come first.
        let mut shares = [(0.0, Bits::<W>::EMPTY); MOST_SETS];
        let mut count = 0;
        for set in ones(node.allowed) {
            let open = tiny.elements_of[set] & node.open;
            let share = tiny.costs[set] as f64 / self.gain(set, node) as f64;
            match shares[..count].iter_mut().find(|(own, _)| *own == share) {
                Some((_, elements)) => *elements = *elements | open,
                None if !open.is_empty() => {
                    shares[count] = (share, open);
                    count += 1;
                }
                None => {}
            }
            self.work += 6 + 2 * W as u64 + count as u64 / 2;
        }
        shares[..count].sort_unstable_by(|one, other| one.0.total_cmp(&other.0));
        let mut unpaid = node.open;
        let mut bound = 0.0;
        for &(share, elements) in &shares[..count] {
            let paying = elements & unpaid;
            let lacks = tiny.lacks(paying, node);
            bound += share * lacks as f64;
            unpaid = unpaid - paying;
        }
        self.work += 20 + 15 * count as u64;
        SAFETY * bound > (self.to_beat - 1 - node.cost) as f64
    }

    /// By how much a set would lower all that is lacking.
    fn gain(&self, set: usize, node: &TinyNode<W>) -> usize {
        let gain = (self.tiny.elements_of[set] & node.open).len();
        if !self.tiny.has_demands {
            return gain;
        }
        let exempted = self.tiny.exempted[set] & node.twice;
        gain + (self.tiny.lack(exempted.first(), node) as usize - 1)
            * usize::from(!exempted.is_empty())
    }

    /// The set that covers the most for its cost.
    fn most_gainful(&mut self, candidates: u64, node: &TinyNode<W>) -> usize {
        let mut best = (-1.0, 0);
        for set in ones(candidates) {
            let gain = self.gain(set, node) as f32;
            let ratio =
                if self.tiny.is_unit { gain } else { gain / (self.tiny.costs[set] as f32 + 0.01) };
            if ratio > best.0 {
                best = (ratio, set);
            }
            self.work += 3 + 2 * W as u64;
        }
        best.1
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cover::{Element, Id};
    use crate::testing::{for_priced_instances, optimum, with_random_demands};

    #[test]
    fn it_finds_the_optimum_and_claims_none_when_cut_short() {
        let mut tiny = Tiny::<2>::new();
        let mut cut = 0;
        for_priced_instances(3000, |instance, rng| {
            let instance = &with_random_demands(instance, rng);
            tiny.reset(first_ones(instance.set_count()));
            instance.sets().for_each(|set| tiny.set_cost(set.index(), instance.cost(set)));
            for (element, sets) in Element::number(instance.by_element().iter()) {
                let sets = sets.iter().fold(0, |all, set| all | 1 << set.0);
                tiny.add_element(element.index(), sets, instance.demand(element));
            }
            for work in [u64::MAX, rng.below(3000) as u64] {
                let TinyOutcome { best, is_complete, .. } = tiny.solve(work);
                let selection = best.map(|best| {
                    instance.sets().map(|set| best >> set.0 & 1 == 1).collect::<Vec<_>>()
                });
                assert!(selection.iter().all(|selection| instance.is_covered_by(selection)));
                let cost = selection.map(|selection| instance.cost_of(&selection));
                assert!(if is_complete {
                    cost == Some(optimum(instance))
                } else {
                    work < u64::MAX
                });
                cut += usize::from(!is_complete);
            }
        });
        assert!(cut > 300);
    }
}
