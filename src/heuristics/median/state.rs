//! The open sites of each place, and what each member is worth. That gives the value of every swap for one newcomer in a
//! single pass over its catchment, as in Whitaker's fast interchange.
//!
//! A place knows only the sites within its *horizon*, which lies a little beyond the open ones that matter to it at the
//! start. Each site that it lacks there has a *penalty*. So the mean of a selection that lacks none is true.

use std::sync::Arc;

use crate::base::meter::Meter;
use crate::cover::{Element, Id, Set, SparseSet};
use crate::geometry::{Catchments, MedianTerms, PlaceDistance, Service};

/// A horizon takes in so many open sites beyond those that a place needs, and is this factor farther: freedom of the
/// search against the length of catchments.
const SPARE_SITES: usize = 2;
const SLACK: f64 = 1.01;
/// Where a place has no horizon, a site that it lacks counts as this many times as far as the farthest that any place has.
const BEYOND_FACTOR: f64 = 4.0;

/// Weighted distance, and penalties.
#[derive(Clone, Copy, Default)]
pub(super) struct Amount {
    pub distance: f64,
    pub penalty: f64,
}

impl Amount {
    /// With penalties at this price.
    pub fn at(self, price: f64) -> f64 {
        self.distance + price * self.penalty
    }
}

/// What the pass over a catchment reads of a place.
#[derive(Clone, Copy, Default)]
struct Rating {
    weight: f32,
    /// The distances of the last site that counts, and of the next.
    last: f32,
    next: f32,
    /// The only site that counts, if the place also has a site to spare. Else `NONE`.
    only: Set,
}

struct Place {
    /// The open sites within its horizon, the nearest first.
    open: Vec<(f32, Set)>,
    demand: usize,
    depth: usize,
    /// The distance that stands in for a site that it lacks. No site is rated as farther.
    absent: f32,
    penalty: f32,
    /// Whether sites beyond its horizon could serve it.
    is_cut: bool,
}

impl Place {
    fn distance(&self, rank: usize) -> f32 {
        self.open.get(rank).map_or(self.absent, |&(distance, _)| distance.min(self.absent))
    }

    fn lack(&self) -> usize {
        self.demand.saturating_sub(self.open.len())
    }

    fn is_tight(&self) -> bool {
        self.open.len() <= self.demand
    }
}

pub(super) struct MedianState {
    pub terms: Arc<MedianTerms>,
    pub catchments: Catchments,
    places: Vec<Place>,
    ratings: Vec<Rating>,
    pub is_open: Vec<bool>,
    /// The open sites that are not required.
    pub members: SparseSet,
    /// For an open site, what closing it would add.
    pub losses: Vec<Amount>,
    pub service: Service,
    /// The places that have no site to spare within their horizon, but may have one beyond.
    pub blind: usize,
    /// The places that have become short, and may be so still.
    pub exposed: Vec<Element>,
    /// The sites that have won or lost a place, some of them more than once.
    pub touched: Vec<Set>,
    /// For the last newcomer, the open sites that share a place with it, and how much less each would lose beside it.
    pub rivals: Vec<Set>,
    savings: Vec<Amount>,
    is_rival: Vec<bool>,
    /// What has yet to be charged.
    pub work: u64,
}

impl MedianState {
    /// `None` if the run ends first.
    pub fn new(terms: &Arc<MedianTerms>, members: &[Set], meter: &mut Meter) -> Option<Self> {
        let space = &terms.space;
        let count = space.largest_demand as usize + SPARE_SITES;
        let open = [members, &space.required].concat();
        let nearest = space.nearest_in_time(&open, count, terms.limit, meter)?;
        let horizon = |(place, &demand): (Element, &u32)| {
            let last = nearest.of(place).get(demand as usize + SPARE_SITES - 1);
            let key =
                last.map_or(f64::INFINITY, |&(_, key)| space.key(SLACK * space.distance(key)));
            if demand == 0 { -1.0 } else { key.min(terms.limit) }
        };
        let limits: Vec<f64> = Element::number(&space.demands).map(horizon).collect();
        let keys = Element::below(limits.len()).filter_map(|place| nearest.of(place).last());
        let farthest = space.distance(keys.map(|&(_, key)| key).fold(0.0, f64::max));
        let mut state = Self::without_sites(terms, limits, BEYOND_FACTOR * farthest);
        for site in open {
            state.flip(site);
            state.charge(meter)?;
        }
        for &site in &space.required {
            state.members.remove(site);
            state.service.cost -= space.cost(site);
        }
        state.touched.clear();
        Some(state)
    }

    /// No site that a place lacks counts as farther than `beyond`.
    fn without_sites(terms: &Arc<MedianTerms>, limits: Vec<f64>, beyond: f64) -> Self {
        let space = &terms.space;
        let mean_weight = terms.weights.iter().sum::<usize>() as f64 / limits.len() as f64;
        let least_weight = if terms.needs_all() { mean_weight.max(1.0) } else { 0.0 };
        let place = |(place, &limit): (Element, &f64)| {
            let absent = space.distance(limit.max(0.0)).min(beyond);
            Place {
                open: Vec::new(),
                demand: space.demands[place] as usize,
                depth: terms.depth_of(place),
                absent: absent as f32,
                penalty: ((terms.weights[place] as f64 + least_weight) * absent) as f32,
                is_cut: (0.0..terms.limit).contains(&limit),
            }
        };
        let rating = |&weight: &usize| Rating { weight: weight as f32, ..Rating::default() };
        let is_open = vec![false; space.sites.len()];
        let mut state = Self {
            terms: Arc::clone(terms),
            places: Element::number(&limits).map(place).collect(),
            ratings: terms.weights.iter().map(rating).collect(),
            members: SparseSet::new(&is_open),
            losses: vec![Amount::default(); is_open.len()],
            service: Service::default(),
            blind: 0,
            exposed: Vec::new(),
            touched: Vec::new(),
            rivals: Vec::new(),
            savings: vec![Amount::default(); is_open.len()],
            is_rival: is_open.clone(),
            is_open,
            work: 100 * limits.len() as u64,
            catchments: Catchments::new(space, limits),
        };
        for place in Element::below(state.places.len()) {
            state.enter(place);
        }
        state
    }

    /// `None` if the run has ended.
    pub fn charge(&mut self, meter: &mut Meter) -> Option<()> {
        meter.afford(std::mem::take(&mut self.work) + std::mem::take(&mut self.catchments.work))
    }

    pub fn is_short(&self, place: Element) -> bool {
        self.places[place].lack() > 0
    }

    /// What a place adds to the mean, but for a factor.
    pub fn burden(&self, place: Element) -> f32 {
        self.ratings[place].weight * self.ratings[place].last
    }

    /// Adds a place to all sums, or with a `sign` of -1 takes it out.
    #[inline(always)]
    fn account(&mut self, index: Element, sign: i8) {
        let place = &self.places[index];
        let Rating { weight, next, .. } = self.ratings[index];
        let add = |sum: &mut usize, more: usize| {
            *sum = sum.wrapping_add_signed(isize::from(sign) * more as isize);
        };
        let weight = f64::from(sign) * f64::from(weight);
        for &(distance, site) in place.open.iter().take(place.depth) {
            self.service.weight += weight;
            self.service.distance += weight * f64::from(distance);
            self.losses[site].distance += weight * f64::from(next - distance.min(place.absent));
        }
        add(
            &mut self.service.covered,
            usize::from(!place.open.is_empty()) * self.terms.weights[index],
        );
        if place.is_tight() {
            add(&mut self.service.lack, place.lack());
            add(&mut self.blind, place.is_cut.into());
            for &(_, site) in &place.open {
                self.losses[site].penalty += f64::from(sign) * f64::from(place.penalty);
            }
        }
    }

    /// Rates a place anew, and adds it to all sums.
    #[inline(always)]
    fn enter(&mut self, index: Element) {
        let place = &self.places[index];
        let rating = &mut self.ratings[index];
        rating.last = place.distance(place.depth.saturating_sub(1));
        rating.next = place.distance(place.depth);
        rating.only =
            if place.depth == 1 && !place.is_tight() { place.open[0].1 } else { Set::NONE };
        self.account(index, 1);
    }

    /// Opens a site, or closes it.
    pub fn flip(&mut self, site: Set) {
        let opens = !self.is_open[site];
        self.is_open[site] = opens;
        if opens {
            self.members.add(site);
            self.service.cost += self.terms.space.cost(site);
        } else {
            self.members.remove(site);
            self.service.cost -= self.terms.space.cost(site);
        }
        let trips = self.catchments.places_of(site);
        for &(index, distance) in &*trips {
            let place = &self.places[index];
            let rank = match opens {
                true => place.open.iter().filter(|own| own.0 <= distance).count(),
                false => place.open.iter().take_while(|own| own.1 != site).count(),
            };
            let matters = rank <= place.demand;
            if matters {
                self.account(index, -1);
            }
            let place = &mut self.places[index];
            if opens {
                place.open.insert(rank, (distance, site));
            } else {
                place.open.remove(rank);
            }
            if matters {
                self.note_change(index, rank, opens);
                self.enter(index);
            }
        }
        self.work += 80 + 30 * trips.len() as u64;
    }

    /// For a place whose site of this `rank` has just come or gone.
    #[inline(always)]
    fn note_change(&mut self, index: Element, rank: usize, has_come: bool) {
        let place = &self.places[index];
        if !has_come && place.lack() > 0 {
            self.exposed.push(index);
        }
        if rank < place.depth
            && let Some(&(_, other)) = place.open.get(place.depth - usize::from(!has_come))
            && self.touched.last() != Some(&other)
        {
            self.touched.push(other);
        }
    }

    /// Returns the penalty that the place has had.
    pub fn set_penalty(&mut self, place: Element, new: impl FnOnce(f32) -> f32) -> f32 {
        self.account(place, -1);
        let old = self.places[place].penalty;
        self.places[place].penalty = new(old);
        self.account(place, 1);
        self.work += 20;
        old
    }

    #[inline(always)]
    fn saving(&mut self, rival: Set) -> &mut Amount {
        if !self.is_rival[rival] {
            self.is_rival[rival] = true;
            self.rivals.push(rival);
        }
        &mut self.savings[rival]
    }

    /// What opening a site would take off. It becomes the newcomer of [`loss_beside`](Self::loss_beside).
    pub fn gain(&mut self, newcomer: Set) -> Amount {
        for rival in self.rivals.drain(..) {
            self.savings[rival] = Amount::default();
            self.is_rival[rival] = false;
        }
        let larger = |one: f32, other: f32| if one > other { one } else { other };
        let trips: Arc<[PlaceDistance]> = self.catchments.places_of(newcomer);
        let mut gain = Amount::default();
        for &(place, distance) in &*trips {
            let Rating { weight, last, next, only } = self.ratings[place];
            gain.distance += f64::from(weight * larger(last - distance, 0.0));
            let saving = f64::from(weight * larger(next - larger(distance, last), 0.0));
            if only != Set::NONE {
                self.saving(only).distance += saving;
            } else {
                gain.penalty += self.share_saving(place, saving);
            }
        }
        self.work += 60 + 4 * trips.len() as u64;
        gain
    }

    /// For a place that has no site to spare, or more than one that counts. Returns the penalty that a newcomer lifts.
    #[inline(never)]
    fn share_saving(&mut self, index: Element, saving: f64) -> f64 {
        let Place { ref open, demand, depth, penalty, .. } = self.places[index];
        let count = open.len();
        for rank in 0..if count == demand { demand } else { depth.min(count) } {
            let own = self.saving(self.places[index].open[rank].1);
            own.distance += if rank < depth { saving } else { 0.0 };
            own.penalty += if count == demand { f64::from(penalty) } else { 0.0 };
        }
        self.work += 6;
        if count < demand { penalty.into() } else { 0.0 }
    }

    /// What closing a member would add, once the newcomer is open.
    #[inline]
    pub fn loss_beside(&self, member: Set) -> Amount {
        let loss = self.losses[member];
        let saving = self.savings[member];
        Amount { distance: loss.distance - saving.distance, penalty: loss.penalty - saving.penalty }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::rng::Rng;
    use crate::testing::{random_terms, unlimited};

    impl MedianState {
        /// From the open sites alone.
        fn value(&mut self, price: f64) -> f64 {
            let mut all = vec![Vec::new(); self.places.len()];
            for site in crate::cover::members(&self.is_open) {
                for &(place, distance) in &*self.catchments.places_of(site) {
                    all[place].push(distance.min(self.places[place].absent));
                }
            }
            let mut sum = 0.0;
            for ((place, mut distances), rating) in self.places.iter().zip(all).zip(&self.ratings) {
                let lack = place.demand.saturating_sub(distances.len());
                distances.sort_by(f32::total_cmp);
                distances.resize(place.depth, place.absent);
                sum += f64::from(rating.weight * distances.iter().sum::<f32>());
                sum += price * f64::from(place.penalty) * lack as f64;
            }
            sum
        }
    }

    #[test]
    fn each_swap_changes_what_it_is_rated_at_and_a_valid_mean_is_true() {
        let mut valid = 0;
        for seed in 0..400 {
            let rng = &mut Rng::new(seed);
            let terms = &random_terms(30, rng);
            let sites: Vec<Set> = terms.space.free_sites().collect();
            let start: Vec<Set> = sites.iter().copied().filter(|_| rng.below(3) == 0).collect();
            let mut state = MedianState::new(terms, &start, &mut unlimited()).unwrap();
            for _ in 0..if start.is_empty() || terms.weights.is_empty() { 0 } else { 30 } {
                let newcomer = rng.pick(&sites);
                let member = rng.pick(&state.members);
                if state.is_open[newcomer] {
                    continue;
                }
                state.set_penalty(Element::at(rng.below(state.places.len())), |old| 2.0 * old);
                let change = state.gain(newcomer).at(0.3) - state.loss_beside(member).at(0.3);
                let expected = state.value(0.3) - change;
                state.flip(newcomer);
                state.flip(member);
                assert!(
                    (state.value(0.3) - expected).abs() < 1e-3 * (1.0 + expected),
                    "seed {seed}"
                );
                if state.service.lack == 0 {
                    let truth = terms.service(&state.members, &mut unlimited());
                    assert!(
                        (truth.mean() - state.service.mean()).abs() < 1e-6 * (1.0 + truth.mean()),
                        "seed {seed}"
                    );
                    assert_eq!((truth.cost, truth.lack), (state.service.cost, 0));
                    valid += 1;
                }
            }
        }
        assert!(valid > 1000, "{valid}");
    }
}
