//! The least mean distance among selections that are as good as a given one: a p-median problem under covering constraints.
//!
//! The search is made of short *trials*. One may start with a random swap, and then takes the best swap at one place
//! after another. It may leave places short, whose penalties then grow until they are covered again. Each valid selection
//! that is better is kept, and the rest of the trial is undone. So a trial is local, however large the map is.

mod state;

use std::collections::BinaryHeap;

use crate::base::meter::Meter;
use crate::base::rng::Rng;
use state::MedianState;

/// A step rates up to so many sites of a place.
const SITES_PER_STEP: usize = 48;
/// It also weighs closing the least useful of so many members, wherever they are.
const SAMPLED_MEMBERS: usize = 16;
/// A trial has up to 2 to this power steps, and mostly far fewer.
const LONGEST_TRIAL: usize = 8;
/// It ends after so many steps in a row that find nothing.
const IDLE_STEPS: usize = 3;
/// The price of penalties is drawn for each trial, as this times one of so many powers of 2.
const LEAST_PRICE: f64 = 0.125;
const PRICES: usize = 8;
/// What stays short after a step becomes this much dearer. Up to so many places do.
const PENALTY_FACTOR: f32 = 1.5;
const RAISED_PLACES: usize = 16;
/// A mean has to fall by this share, which is more than rounding errors.
const LEAST_GAIN: f64 = 1e-7;

pub(crate) struct Candidate {
    pub vertex: u32,
    pub cost: usize,
    /// Whether it has to stay, if it is a member.
    pub is_fixed: bool,
    /// Its places in ascending order, each with its distance.
    pub trips: Vec<(u32, f64)>,
}

/// What a selection has to keep.
pub(crate) struct Terms {
    pub weights: Vec<usize>,
    /// Each place keeps so many sites, or as many as it has at the start.
    pub times: u32,
    pub budget: usize,
    /// If this is given, places may change, as long as those with a site weigh so much.
    pub least_covered: Option<usize>,
    /// Whether more weight is better, whatever the mean.
    pub seeks_weight: bool,
}

/// A further condition on the vertices of a selection.
pub(crate) type Condition<'a> = &'a dyn Fn(&[u32]) -> bool;

pub(crate) struct Median<'a> {
    state: MedianState<'a>,
    terms: &'a Terms,
    condition: Option<Condition<'a>>,
    members: Vec<u32>,
    /// Those of the best selection.
    mean: f64,
    covered: usize,
    /// The sites that were flipped since, and the penalties that this trial has changed.
    flips: Vec<u32>,
    penalties: Vec<(u32, f32)>,
}

/// A newcomer, the member that it replaces if the budget asks for that, and what this adds.
struct Swap {
    newcomer: u32,
    member: Option<u32>,
    change: f64,
}

impl<'a> Median<'a> {
    /// So many of the first candidates are a valid selection.
    pub fn new(
        candidates: Vec<Candidate>,
        members: usize,
        terms: &'a Terms,
        condition: Option<Condition<'a>>,
        meter: &mut Meter,
    ) -> Self {
        let mut state = MedianState::new(candidates, members, terms);
        meter.spend(std::mem::take(&mut state.work));
        let members =
            (0..members as u32).filter(|&member| !state.sites[member as usize].is_fixed).collect();
        Self {
            mean: state.mean_distance(),
            covered: state.covered,
            state,
            terms,
            condition,
            members,
            flips: Vec::new(),
            penalties: Vec::new(),
        }
    }

    /// Those of the present selection, which between calls is the best. They are ascending.
    pub fn vertices(&self) -> Vec<u32> {
        let mut vertices: Vec<u32> =
            self.state.sites.iter().filter(|site| site.is_member).map(|site| site.vertex).collect();
        vertices.sort_unstable();
        vertices
    }

    /// Searches until it has gone without a gain for so much work. Returns whether it has gained.
    pub fn run(&mut self, patience: u64, rng: &mut Rng, meter: &mut Meter) -> bool {
        let mut has_gained = self.spend_budget(meter);
        let mut end = meter.work() + patience;
        let has_choice = self.state.sites.iter().any(|site| !site.is_member);
        while has_choice && meter.spend(100) && meter.work() < end {
            if self.trial(rng, meter) {
                has_gained = true;
                end = meter.work() + patience;
            }
        }
        has_gained
    }

    fn fits(&self, site: u32) -> bool {
        self.state.cost + self.state.sites[site as usize].cost <= self.terms.budget
    }

    /// Opens the sites of the most gain for their cost, for as long as some fit. Gains only fall, so they are rated lazily.
    fn spend_budget(&mut self, meter: &mut Meter) -> bool {
        let closed = (0..self.state.sites.len() as u32)
            .filter(|&site| !self.state.sites[site as usize].is_member);
        let mut queue: BinaryHeap<(u64, u32)> =
            closed.filter(|&site| self.fits(site)).map(|site| (u64::MAX, site)).collect();
        let mut has_gained = false;
        while let Some((_, site)) = queue.pop()
            && meter.spend(std::mem::take(&mut self.state.work))
        {
            let gain = if self.fits(site) { self.state.gain(site).at(1.0) } else { 0.0 };
            let rank = (gain / (self.state.sites[site as usize].cost as f64 + 1e-3)).to_bits();
            if gain > 0.0 && queue.peek().is_some_and(|&(next, _)| next > rank) {
                queue.push((rank, site));
            } else if gain > 0.0 {
                self.flip(site);
                has_gained |= self.keep_if_better();
                self.undo();
            }
        }
        has_gained
    }

    fn flip(&mut self, site: u32) {
        self.state.flip(site);
        self.flips.push(site);
        if self.state.sites[site as usize].is_member {
            self.members.push(site);
        } else {
            self.state.work += self.members.len() as u64 / 8;
            self.members.retain(|&member| member != site);
        }
    }

    fn is_valid(&self) -> bool {
        let least = self
            .terms
            .least_covered
            .map(|least| if self.terms.seeks_weight { self.covered } else { least });
        self.state.cost <= self.terms.budget
            && least.map_or(self.state.lack == 0, |least| self.state.covered >= least)
    }

    fn keep_if_better(&mut self) -> bool {
        let mean = self.state.mean_distance();
        let is_better = mean < self.mean * (1.0 - LEAST_GAIN)
            || self.terms.seeks_weight && self.state.covered > self.covered;
        if !(is_better && self.is_valid()) {
            return false;
        }
        if let Some(condition) = self.condition {
            self.state.work += 20 * self.state.sites.len() as u64;
            if !condition(&self.vertices()) {
                return false;
            }
        }
        self.mean = mean;
        self.covered = self.state.covered;
        self.flips.clear();
        true
    }

    /// Goes back to the best selection.
    fn undo(&mut self) {
        let mut flips = std::mem::take(&mut self.flips);
        flips.sort_unstable();
        for run in flips.chunk_by(|one, other| one == other).filter(|run| run.len() % 2 == 1) {
            self.flip(run[0]);
        }
        self.flips.clear();
        self.state.exposed.clear();
        while let Some((place, penalty)) = self.penalties.pop() {
            self.state.set_penalty(place, |_| penalty);
        }
    }

    /// Returns whether it has gained.
    fn trial(&mut self, rng: &mut Rng, meter: &mut Meter) -> bool {
        let price = LEAST_PRICE * f64::from(1 << rng.below(PRICES));
        let mut moved = vec![rng.below(self.state.sites.len()) as u32];
        if rng.below(2) == 0 && !self.state.sites[moved[0] as usize].is_member {
            self.kick(moved[0], price, rng);
        }
        let mut has_gained = self.keep_if_better();
        let mut idle_steps = 0;
        let most = rng.below(LONGEST_TRIAL) + 1;
        for _ in 0..2 << rng.below(most) {
            if idle_steps == IDLE_STEPS || !meter.spend(std::mem::take(&mut self.state.work)) {
                break;
            }
            let short = self.short_place(rng);
            let trips = &self.state.sites[rng.pick(&moved) as usize].trips;
            let near = (!trips.is_empty()).then(|| rng.pick(trips).0);
            let swap = short.or(near).and_then(|place| self.best_swap(place, price, rng));
            let Some(Swap { newcomer, member, .. }) =
                swap.filter(|swap| short.is_some() || swap.change < -1e-9)
            else {
                idle_steps += 1;
                continue;
            };
            idle_steps = 0;
            member.into_iter().chain([newcomer]).for_each(|site| self.flip(site));
            moved.extend(member.into_iter().chain([newcomer]));
            has_gained |= self.keep_if_better();
        }
        self.undo();
        meter.spend(std::mem::take(&mut self.state.work));
        has_gained
    }

    /// Opens a site, and closes members until the budget holds: the least useful, or one of its rivals.
    fn kick(&mut self, newcomer: u32, price: f64, rng: &mut Rng) {
        self.state.gain(newcomer);
        let mut rivals = self.state.rivals.clone();
        rivals.retain(|&rival| !self.state.sites[rival as usize].is_fixed);
        self.flip(newcomer);
        while self.state.cost > self.terms.budget {
            let loss = |&member: &u32| self.state.sites[member as usize].loss.at(price);
            let sampled = self.sampled_members(rng).into_iter().chain(rivals.iter().copied());
            let least = sampled
                .filter(|&own| own != newcomer)
                .min_by(|one, other| loss(one).total_cmp(&loss(other)));
            let member = if rivals.is_empty() || rng.below(2) == 0 {
                least.unwrap_or(newcomer)
            } else {
                rng.pick(&rivals)
            };
            rivals.retain(|&rival| rival != member);
            self.flip(member);
        }
    }

    fn sampled_members(&self, rng: &mut Rng) -> Vec<u32> {
        match self.members.len() {
            ..=SAMPLED_MEMBERS => self.members.clone(),
            _ => (0..SAMPLED_MEMBERS).map(|_| rng.pick(&self.members)).collect(),
        }
    }

    /// While the selection is not valid, a random place that this trial has left short. Some of those get dearer.
    fn short_place(&mut self, rng: &mut Rng) -> Option<u32> {
        let mut exposed = std::mem::take(&mut self.state.exposed);
        self.state.work += 5 * exposed.len() as u64;
        exposed.retain(|&place| self.state.is_short(place));
        let place = (!self.is_valid() && !exposed.is_empty()).then(|| rng.pick(&exposed));
        for _ in place.iter().flat_map(|_| 0..exposed.len().min(RAISED_PLACES)) {
            let raised = rng.pick(&exposed);
            self.penalties.push((
                raised,
                self.state.set_penalty(raised, |old| (PENALTY_FACTOR * old).min(1e6)),
            ));
        }
        self.state.exposed = exposed;
        place
    }

    /// Among the sites of a place. The two that were flipped last stay as they are.
    fn best_swap(&mut self, place: u32, price: f64, rng: &mut Rng) -> Option<Swap> {
        let mut sites = self.state.sites_of.row(place).to_vec();
        let sampled = self.sampled_members(rng);
        let tabu = self.flips[self.flips.len().saturating_sub(2)..].to_vec();
        let mut best: Option<Swap> = None;
        for _ in 0..sites.len().min(SITES_PER_STEP) {
            let newcomer = sites.swap_remove(rng.below(sites.len()));
            if self.state.sites[newcomer as usize].is_member || tabu.contains(&newcomer) {
                continue;
            }
            let gain = self.state.gain(newcomer).at(price);
            let state = &self.state;
            let excess = (state.cost + state.sites[newcomer as usize].cost)
                .saturating_sub(self.terms.budget);
            let makes_room = |&&member: &&u32| {
                let site = &state.sites[member as usize];
                site.cost >= excess && !site.is_fixed && !tabu.contains(&member)
            };
            let swap_for = |&member: &u32| Swap {
                newcomer,
                member: Some(member),
                change: state.loss_beside(member).at(price) - gain,
            };
            let swap = match excess {
                0 => Some(Swap { newcomer, member: None, change: -gain }),
                _ => state
                    .rivals
                    .iter()
                    .chain(&sampled)
                    .filter(makes_room)
                    .map(swap_for)
                    .min_by(|one, other| one.change.total_cmp(&other.change)),
            };
            best = best
                .into_iter()
                .chain(swap)
                .min_by(|one, other| one.change.total_cmp(&other.change));
        }
        self.state.work += 200 + 60 * SITES_PER_STEP as u64 + sites.len() as u64 / 4;
        best
    }
}
