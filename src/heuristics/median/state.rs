//! The open sites of each place, and what each member is worth. That gives the value of every swap for one newcomer in a
//! single pass over its places, as in Whitaker's fast interchange.
//!
//! Distances are shares of the largest, and a place without a site counts as 1 away. Beside that, each site that a place
//! lacks has a *penalty*.

use super::{Candidate, Terms};
use crate::cover::Csr;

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

pub(super) struct Site {
    pub vertex: u32,
    pub cost: usize,
    pub is_fixed: bool,
    pub is_member: bool,
    pub trips: Vec<(u32, f32)>,
    /// For a member, what closing it would add.
    pub loss: Amount,
}

#[derive(Default)]
struct Place {
    /// The members that cover it, the nearest first.
    open: Vec<(f32, u32)>,
    demand: u32,
    weight: f32,
    penalty: f32,
}

impl Place {
    fn distance(&self, rank: usize) -> f32 {
        self.open.get(rank).map_or(1.0, |&(distance, _)| distance)
    }

    fn lack(&self) -> usize {
        (self.demand as usize).saturating_sub(self.open.len())
    }
}

pub(super) struct MedianState<'a> {
    pub sites: Vec<Site>,
    places: Vec<Place>,
    pub sites_of: Csr,
    exact_weights: &'a [usize],
    pub cost: usize,
    /// The sites that all places lack together.
    pub lack: usize,
    /// Over the places that have a site: their exact weight, their weight as it counts here, and that times distance.
    pub covered: usize,
    weight: f64,
    distance: f64,
    /// The places that have become short, and may be so still.
    pub exposed: Vec<u32>,
    /// For the last newcomer, the members that share a place with it, and how much less each would lose beside it.
    pub rivals: Vec<u32>,
    savings: Vec<Option<Amount>>,
    /// The work since it was last taken.
    pub work: u64,
}

impl<'a> MedianState<'a> {
    /// So many of the first candidates are the members.
    pub fn new(candidates: Vec<Candidate>, members: usize, terms: &'a Terms) -> Self {
        let trips = || candidates.iter().flat_map(|own| &own.trips);
        let farthest = trips().map(|&(_, distance)| distance).fold(f64::MIN_POSITIVE, f64::max);
        let mean_weight = terms.weights.iter().sum::<usize>() as f64 / terms.weights.len() as f64;
        let mut places: Vec<Place> = terms.weights.iter().map(|_| Place::default()).collect();
        for (place, &weight) in places.iter_mut().zip(&terms.weights) {
            place.weight =
                if mean_weight > 0.0 { (weight as f64 / mean_weight) as f32 } else { 1.0 };
            // Where all have to be covered, one that weighs nothing has to be too.
            place.penalty = place.weight + if terms.least_covered.is_some() { 0.0 } else { 1.0 };
        }
        let demanding =
            if terms.least_covered.is_some() { &candidates[..] } else { &candidates[..members] };
        for &(place, _) in demanding.iter().flat_map(|own| &own.trips) {
            let demand = &mut places[place as usize].demand;
            *demand = terms.times.min(*demand + 1);
        }
        let mut by_site = Csr::with_capacity(candidates.len(), trips().count());
        candidates
            .iter()
            .for_each(|own| by_site.push_row(own.trips.iter().map(|&(place, _)| place)));
        let site = |Candidate { vertex, cost, is_fixed, trips }| {
            let trips = trips
                .into_iter()
                .map(|(place, distance)| (place, (distance / farthest) as f32))
                .collect();
            Site { vertex, cost, is_fixed, is_member: false, trips, loss: Amount::default() }
        };
        let mut state = Self {
            savings: vec![None; candidates.len()],
            sites: candidates.into_iter().map(site).collect(),
            sites_of: by_site.transposed(places.len()),
            exact_weights: &terms.weights,
            cost: 0,
            lack: places.iter().map(Place::lack).sum(),
            covered: 0,
            weight: 0.0,
            distance: 0.0,
            exposed: Vec::new(),
            rivals: Vec::new(),
            work: 15 * by_site.entries() as u64 + 30 * places.len() as u64,
            places,
        };
        (0..members as u32).for_each(|member| state.flip(member));
        state
    }

    pub fn mean_distance(&self) -> f64 {
        if self.weight > 1e-9 { self.distance / self.weight } else { f64::INFINITY }
    }

    pub fn is_short(&self, place: u32) -> bool {
        self.places[place as usize].lack() > 0
    }

    /// Adds a place to all sums, or with a `sign` of -1 takes it out.
    #[inline(always)]
    fn account(&mut self, index: u32, sign: i8) {
        let place = &self.places[index as usize];
        self.lack = self.lack.wrapping_add_signed(isize::from(sign) * place.lack() as isize);
        let Some(&(distance, nearest)) = place.open.first() else { return };
        let weight = f64::from(sign) * f64::from(place.weight);
        self.covered = self
            .covered
            .wrapping_add_signed(isize::from(sign) * self.exact_weights[index as usize] as isize);
        self.weight += weight;
        self.distance += weight * f64::from(distance);
        self.sites[nearest as usize].loss.distance +=
            weight * f64::from(place.distance(1) - distance);
        if place.open.len() <= place.demand as usize {
            for &(_, member) in &place.open {
                self.sites[member as usize].loss.penalty +=
                    f64::from(sign) * f64::from(place.penalty);
            }
        }
    }

    /// Opens a site, or closes it.
    pub fn flip(&mut self, site: u32) {
        let own = &mut self.sites[site as usize];
        own.is_member = !own.is_member;
        let Site { is_member, cost, .. } = *own;
        let trips = std::mem::take(&mut own.trips);
        self.cost = if is_member { self.cost + cost } else { self.cost - cost };
        for &(index, distance) in &trips {
            self.account(index, -1);
            let place = &mut self.places[index as usize];
            if is_member {
                place.open.insert(
                    place.open.partition_point(|&(own, _)| own <= distance),
                    (distance, site),
                );
            } else {
                place.open.retain(|&(_, member)| member != site);
                self.exposed.extend((place.lack() > 0 && place.penalty > 0.0).then_some(index));
            }
            self.account(index, 1);
        }
        self.work += 50 + 25 * trips.len() as u64;
        self.sites[site as usize].trips = trips;
    }

    /// Returns the penalty that the place has had.
    pub fn set_penalty(&mut self, place: u32, new: impl FnOnce(f32) -> f32) -> f32 {
        self.account(place, -1);
        let old = self.places[place as usize].penalty;
        self.places[place as usize].penalty = new(old);
        self.account(place, 1);
        self.work += 20;
        old
    }

    /// What opening a site would take off. It becomes the newcomer of [`loss_beside`](Self::loss_beside).
    pub fn gain(&mut self, newcomer: u32) -> Amount {
        let Self { sites, places, rivals, savings, .. } = self;
        rivals.drain(..).for_each(|rival| savings[rival as usize] = None);
        let mut gain = Amount::default();
        let mut save = |member: u32, distance: f32, penalty: f32| {
            let saving = savings[member as usize].get_or_insert_with(|| {
                rivals.push(member);
                Amount::default()
            });
            saving.distance += f64::from(distance);
            saving.penalty += f64::from(penalty);
        };
        let trips = &sites[newcomer as usize].trips;
        for &(place, distance) in trips {
            let place = &places[place as usize];
            gain.distance += f64::from(place.weight * (place.distance(0) - distance).max(0.0));
            gain.penalty += if place.lack() > 0 { f64::from(place.penalty) } else { 0.0 };
            let Some((&(nearest, first), others)) = place.open.split_first() else { continue };
            let penalty =
                if place.open.len() == place.demand as usize { place.penalty } else { 0.0 };
            save(
                first,
                place.weight * (place.distance(1) - distance.max(nearest)).max(0.0),
                penalty,
            );
            if penalty > 0.0 {
                others.iter().for_each(|&(_, member)| save(member, 0.0, penalty));
            }
        }
        self.work += 40 + 7 * trips.len() as u64;
        gain
    }

    /// What closing a member would add, once the newcomer is open.
    pub fn loss_beside(&self, member: u32) -> Amount {
        let loss = self.sites[member as usize].loss;
        let saving = self.savings[member as usize].unwrap_or_default();
        Amount { distance: loss.distance - saving.distance, penalty: loss.penalty - saving.penalty }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::rng::Rng;

    impl MedianState<'_> {
        /// From the members alone.
        fn value(&self, price: f64) -> f64 {
            let of_place = |(index, place): (u32, &Place)| {
                let trips =
                    self.sites.iter().filter(|site| site.is_member).flat_map(|site| &site.trips);
                let distances: Vec<f32> =
                    trips.filter(|own| own.0 == index).map(|own| own.1).collect();
                let lack = (place.demand as usize).saturating_sub(distances.len());
                f64::from(place.weight * distances.into_iter().fold(1.0, f32::min))
                    + price * f64::from(place.penalty) * lack as f64
            };
            (0..).zip(&self.places).map(of_place).sum()
        }
    }

    #[test]
    fn the_value_of_each_swap_is_the_change_that_it_makes() {
        for seed in 0..200 {
            let rng = &mut Rng::new(seed);
            let candidate = |vertex| {
                let trips = (0..12).filter_map(|place| {
                    Some((place, rng.below(5) as f64)).filter(|_| rng.below(2) == 0)
                });
                Candidate { vertex, cost: 1, is_fixed: false, trips: trips.collect() }
            };
            let candidates = (0..8).map(candidate).collect();
            let weights = (0..12).map(|_| rng.below(4)).collect();
            let terms = Terms {
                weights,
                times: 1 + seed as u32 % 3,
                budget: 4,
                least_covered: None,
                seeks_weight: false,
            };
            let mut state = MedianState::new(candidates, 4, &terms);
            for _ in 0..30 {
                let [newcomer, member] = [0; 2].map(|_| rng.below(8) as u32);
                if !state.sites[newcomer as usize].is_member
                    && state.sites[member as usize].is_member
                {
                    state.set_penalty(rng.below(12) as u32, |old| 2.0 * old);
                    let expected = state.value(0.3) - state.gain(newcomer).at(0.3)
                        + state.loss_beside(member).at(0.3);
                    state.flip(newcomer);
                    state.flip(member);
                    assert!((state.value(0.3) - expected).abs() < 1e-3, "seed {seed}");
                    assert_eq!(state.lack, state.places.iter().map(Place::lack).sum::<usize>());
                }
            }
        }
    }
}
