//! An iterated local search that is made of short *trials*. One may start with a kick, and then takes the best swap around
//! each site that has won or lost places. It may leave places short, whose penalties then grow until they are covered again.
//! Each valid selection that is better is kept, and the rest of the trial is undone. So a trial is local, however large the
//! map is.

use std::collections::VecDeque;

use super::state::MedianState;
use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::cover::{Element, Id, Set};
use crate::geometry::Service;

/// A step rates the sites of a place from the nearest on, and skips up to this share of those before.
const SKIPPED_SHARE: f64 = 0.8;
/// For a place that is short, it rates about so many of its sites, evenly.
const REPAIRING_SITES: usize = 48;
/// The least useful members are sought among so many at a time, and so many of them are remembered.
const SAMPLED_MEMBERS: usize = 16;
const WEAKEST_MEMBERS: usize = 4;
/// A trial has up to 2 to this power steps for short places, and mostly far fewer. It has so many others at most.
const LONGEST_REPAIR: usize = 8;
const MOST_STEPS: usize = 60;
/// The price of penalties is drawn for each trial, as this times one of so many powers of 2.
const LEAST_PRICE: f64 = 0.125;
const PRICES: usize = 8;
/// What stays short after a step becomes this much dearer. Up to so many places do.
const PENALTY_FACTOR: f32 = 1.5;
const RAISED_PLACES: usize = 16;
/// A gain is more than rounding errors if it is this share of the mean, or of the gain of a newcomer.
const LEAST_GAIN: f64 = 1e-10;
const LEAST_SWAP_GAIN: f64 = 1e-6;

/// How a trial starts.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Opening {
    /// Around a member, with no kick.
    Settle,
    /// A site is opened, and one of the least useful members is closed, wherever that is.
    Jump,
    /// A site is opened, and one of its rivals is closed.
    Shift,
    /// A member is closed, which may pay for several cheaper sites.
    Drop,
}

/// A newcomer, the member that it replaces if any, and what this adds.
struct Swap {
    newcomer: Set,
    member: Option<Set>,
    change: f64,
}

/// What a trial takes penalties and costs to be worth, in weighted distance.
#[derive(Clone, Copy, Default)]
struct Prices {
    penalty: f64,
    cost: f64,
}

pub(super) struct Trials {
    /// Between trials, it has the selection that was kept last, which the trials call the best.
    pub state: MedianState,
    best: Service,
    /// The sites that were flipped since, and the penalties that this trial has changed.
    flips: Vec<Set>,
    penalties: Vec<(Element, f32)>,
    prices: Prices,
    /// The sites around which the trial has yet to look.
    queue: VecDeque<Set>,
    /// Members that have little loss for their cost, the least first.
    weakest: Vec<Set>,
    /// A trial may end with a mean that is higher by this share of what a member has of it.
    pub threshold: f64,
}

impl Trials {
    pub fn new(state: MedianState) -> Self {
        Self {
            best: state.service,
            state,
            flips: Vec::new(),
            penalties: Vec::new(),
            prices: Prices::default(),
            queue: VecDeque::new(),
            weakest: Vec::new(),
            threshold: 0.0,
        }
    }

    /// Takes another selection for the best. Tells whether its places have all their sites within their horizons.
    pub fn go_to(&mut self, sites: &[Set], service: &Service) -> bool {
        let state = &mut self.state;
        let wanted = crate::cover::selection_of(sites, state.is_open.len());
        let leaving: Vec<Set> = state.members.iter().copied().filter(|&own| !wanted[own]).collect();
        for &site in sites.iter().chain(&leaving) {
            if state.is_open[site] != wanted[site] {
                state.flip(site);
            }
        }
        state.exposed.clear();
        self.best = state.service;
        self.best.lack == service.lack
    }

    fn cost(&self, site: Set) -> usize {
        self.state.terms.space.cost(site)
    }

    fn flip(&mut self, site: Set) {
        self.state.touched.clear();
        self.state.flip(site);
        self.flips.push(site);
        for &own in self.state.touched.iter().chain([&site]) {
            if !self.queue.contains(&own) && !self.state.terms.space.is_required[own] {
                self.queue.push_back(own);
            }
        }
        self.state.work += 5 * self.state.touched.len() as u64;
    }

    fn is_valid(&self) -> bool {
        self.state.terms.admits(&self.state.service, &self.best)
    }

    /// Keeps the selection if it is valid, and its mean is lower by this share.
    fn keep_if_better(&mut self, by: f64) {
        let state = &self.state;
        if state.service.mean() <= self.best.mean() * (1.0 - by) && self.is_valid() {
            let is_connected = state.terms.is_connected(&state.members);
            if state.terms.connection.is_some() {
                self.state.work += 20 * self.state.is_open.len() as u64;
            }
            if is_connected {
                self.best = self.state.service;
                self.flips.clear();
            }
        }
    }

    /// Goes back to the best selection.
    fn undo(&mut self) {
        self.flips.sort_unstable();
        for run in self.flips.chunk_by(|one, other| one == other).filter(|run| run.len() % 2 == 1) {
            self.state.flip(run[0]);
        }
        self.flips.clear();
        self.queue.clear();
        self.state.exposed.clear();
        while let Some((place, penalty)) = self.penalties.pop() {
            self.state.set_penalty(place, |_| penalty);
        }
    }

    /// A kick may take one of the `favoured` sites. Returns the share that the trial has taken off the mean.
    pub fn run(
        &mut self,
        opening: Opening,
        favoured: &[Set],
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> f64 {
        let before = self.best.mean();
        self.prices =
            Prices { penalty: LEAST_PRICE * f64::from(1 << rng.below(PRICES)), cost: 0.0 };
        self.find_weakest(rng);
        if !self.state.terms.space.is_unit && rng.below(2) == 0 {
            let least = self.weakest.first().map_or(0.0, |&member| self.loss_for_cost(member));
            self.prices.cost = least * rng.unit();
        }
        self.kick(opening, favoured, rng);
        self.keep_if_better(LEAST_GAIN);
        self.descend(opening, rng, meter);
        if self.prices.cost > 0.0 && !self.flips.is_empty() {
            // What the trial has saved is worth nothing unless it is spent.
            self.prices.cost = 0.0;
            self.queue.extend(&self.flips);
            self.descend(opening, rng, meter);
        }
        if !self.flips.is_empty() {
            // Among equal selections the search walks on.
            self.keep_if_better(-self.threshold / self.state.members.len().max(1) as f64);
        }
        self.undo();
        self.state.work += 300;
        self.state.charge(meter);
        let gain = 1.0 - self.best.mean() / before;
        if gain >= LEAST_GAIN { gain } else { 0.0 }
    }

    fn kick(&mut self, opening: Opening, favoured: &[Set], rng: &mut Rng) {
        if matches!(opening, Opening::Settle | Opening::Drop) && !self.state.members.is_empty() {
            let member = rng.pick(&self.state.members);
            return if opening == Opening::Drop {
                self.flip(member)
            } else {
                self.queue.push_back(member)
            };
        }
        let Some(newcomer) = self.draw_newcomer(favoured, rng) else { return };
        self.state.gain(newcomer);
        let mut rivals = self.state.rivals.clone();
        rivals.retain(|&rival| {
            opening == Opening::Shift && !self.state.terms.space.is_required[rival]
        });
        self.flip(newcomer);
        while self.state.service.cost > self.state.terms.budget {
            let member = if rivals.is_empty() {
                self.weak_member(newcomer, rng)
            } else {
                rivals.swap_remove(rng.below(rivals.len()))
            };
            self.flip(member);
        }
    }

    /// One of the least useful, or in half of the cases the least useful of a few. It is `newcomer` if no other is drawn.
    fn weak_member(&mut self, newcomer: Set, rng: &mut Rng) -> Set {
        self.find_weakest(rng);
        let draws = if rng.below(2) == 0 { &self.weakest[..] } else { &self.state.members };
        let drawn = (0..2 + draws.len().min(SAMPLED_MEMBERS) / 2).map(|_| rng.pick(draws));
        let others = drawn.filter(|&own| own != newcomer);
        others.min_by_key(|&own| self.loss_for_cost(own).to_bits()).unwrap_or(newcomer)
    }

    /// A favoured site, or one near a place that adds much to the mean.
    fn draw_newcomer(&mut self, favoured: &[Set], rng: &mut Rng) -> Option<Set> {
        let state = &mut self.state;
        let site = if !favoured.is_empty() && rng.below(2) == 0 {
            rng.pick(favoured)
        } else {
            let draws = 1 << rng.below(4);
            let places = (0..draws).map(|_| Element::at(rng.below(state.terms.weights.len())));
            let place = places.max_by_key(|&place| state.burden(place).to_bits())?;
            let sites = state.catchments.sites_of(place);
            let among = 1 + (sites.len() >> rng.below(8));
            *sites.get(rng.below(among))?
        };
        let fits = state.terms.space.cost(site) <= state.terms.budget;
        (fits && !state.is_open[site]).then_some(site)
    }

    fn loss_for_cost(&self, member: Set) -> f64 {
        self.state.losses[member].at(self.prices.penalty).max(0.0)
            / (self.cost(member) as f64 + 1e-9)
    }

    fn find_weakest(&mut self, rng: &mut Rng) {
        let members = &self.state.members;
        let mut weakest = std::mem::take(&mut self.weakest);
        weakest.retain(|&own| self.state.is_open[own]);
        match members.len() {
            ..=SAMPLED_MEMBERS => weakest.extend_from_slice(members),
            _ => weakest.extend((0..SAMPLED_MEMBERS).map(|_| rng.pick(members))),
        }
        weakest.sort_by_cached_key(|&member| (self.loss_for_cost(member).to_bits(), member));
        weakest.dedup();
        weakest.truncate(WEAKEST_MEMBERS);
        self.weakest = weakest;
        self.state.work += 30 * SAMPLED_MEMBERS as u64;
    }

    fn descend(&mut self, opening: Opening, rng: &mut Rng, meter: &mut Meter) {
        let most = rng.below(LONGEST_REPAIR) + 1;
        let mut repairs = 2 << rng.below(most);
        let mut steps = MOST_STEPS;
        while self.state.charge(meter).is_some() {
            let swap = if let Some(place) = self.short_place(rng) {
                if repairs == 0 {
                    return;
                }
                repairs -= 1;
                self.find_weakest(rng);
                self.best_swap(place, Scope::Repair, rng)
            } else {
                let Some(site) = self.queue.pop_front().filter(|_| steps > 0) else { return };
                steps -= 1;
                let scope = if opening == Opening::Settle { Scope::Far } else { Scope::Near };
                self.place_near(site, rng).and_then(|place| self.best_swap(place, scope, rng))
            };
            if let Some(Swap { newcomer, member, .. }) = swap {
                self.flip(newcomer);
                if let Some(member) = member {
                    self.flip(member);
                    self.queue.retain(|&own| own != member);
                }
                self.keep_if_better(LEAST_GAIN);
            }
        }
    }

    /// Mostly the nearest. Where distances are no metric, the sites of that may not be the ones to try.
    fn place_near(&mut self, site: Set, rng: &mut Rng) -> Option<Element> {
        let trips = self.state.catchments.places_of(site);
        self.state.work += trips.len() as u64;
        let nearest = trips.iter().min_by_key(|(_, distance)| distance.to_bits())?;
        Some(if rng.below(4) == 0 { rng.pick(&trips).0 } else { nearest.0 })
    }

    /// While the selection is not valid, a random place that this trial has left short. Some of those get dearer.
    fn short_place(&mut self, rng: &mut Rng) -> Option<Element> {
        let mut exposed = std::mem::take(&mut self.state.exposed);
        self.state.work += 5 * exposed.len() as u64;
        exposed.retain(|&place| self.state.is_short(place));
        let place = (!exposed.is_empty() && !self.is_valid()).then(|| rng.pick(&exposed));
        for _ in place.iter().flat_map(|_| 0..exposed.len().min(RAISED_PLACES)) {
            let raised = rng.pick(&exposed);
            let old = self.state.set_penalty(raised, |old| (PENALTY_FACTOR * old).min(1e30));
            self.penalties.push((raised, old));
        }
        self.state.exposed = exposed;
        place
    }

    /// Among the sites of a place. The two that were flipped last stay as they are.
    fn best_swap(&mut self, place: Element, scope: Scope, rng: &mut Rng) -> Option<Swap> {
        let sites = self.state.catchments.sites_of(place);
        let mut tabu = [Set::NONE; 2];
        tabu.iter_mut().zip(self.flips.iter().rev()).for_each(|(own, &site)| *own = site);
        let mut best: Option<Swap> = None;
        let mut rank = 0;
        while let Some(&newcomer) = sites.get(rank) {
            rank += 1 + match scope {
                Scope::Repair => rng.below(2 * (sites.len() / REPAIRING_SITES) + 1),
                _ => (SKIPPED_SHARE * rng.unit() * rank as f64) as usize,
            };
            if !self.state.is_open[newcomer]
                && !tabu.contains(&newcomer)
                && let Some(swap) = self.best_swap_for(newcomer, scope, tabu)
                && best.as_ref().is_none_or(|best| swap.change < best.change)
            {
                best = Some(swap);
            }
        }
        self.state.work += 100;
        best
    }

    /// `None` if none gains, unless it is a repair.
    fn best_swap_for(&mut self, newcomer: Set, scope: Scope, tabu: [Set; 2]) -> Option<Swap> {
        let Prices { penalty, cost: price } = self.prices;
        let gain = self.state.gain(newcomer).at(penalty);
        let state = &self.state;
        let excess = (state.service.cost + self.cost(newcomer)).saturating_sub(state.terms.budget);
        let opening = price * self.cost(newcomer) as f64 - gain;
        let mut least =
            if scope == Scope::Repair { f64::INFINITY } else { -LEAST_SWAP_GAIN * gain };
        let mut best = None;
        let mut rate = |member: Option<Set>, change: f64| {
            if change < least {
                least = change;
                best = Some(Swap { newcomer, member, change });
            }
        };
        if excess == 0 {
            rate(None, opening);
        }
        let distant = if scope == Scope::Near { &[][..] } else { &self.weakest };
        for &member in state.rivals.iter().chain(distant) {
            let may_close = state.is_open[member] && !state.terms.space.is_required[member];
            if may_close && self.cost(member) >= excess && !tabu.contains(&member) {
                let closing =
                    state.loss_beside(member).at(penalty) - price * self.cost(member) as f64;
                rate(Some(member), opening + closing);
            }
        }
        best
    }
}

/// The swaps that a step may take.
#[derive(Clone, Copy, PartialEq)]
enum Scope {
    /// Those that gain, and close a rival of the newcomer. Any other would mostly undo the kick.
    Near,
    /// Those that gain, and close a rival or one of the least useful members.
    Far,
    /// The same, also at a loss.
    Repair,
}
