//! Folds an instance by a group: its sets and elements become their orbits.
//!
//! An orbit of sets costs what its sets do together, and holds an orbit of elements as often as its sets hold one of
//! them, up to the demand. So the covers of the quotient are the covers that the group fixes, at the same cost. A
//! quotient can be folded again by automorphisms of its own.

use std::cmp::Ordering;

use fxhash::FxHashMap;

use super::partition::mix;
use super::subgroup::{Orbits, Subgroup};
use crate::base::meter::Meter;
use crate::cover::{Csr, Element, Id, Instance, NONE, Set};

/// Rounding errors in the sums of dual values stay below this share.
const TOLERANCE: f64 = 1e-9;

pub(crate) struct Quotient {
    pub instance: Instance,
    /// A solution of the dual of the linear relaxation. It only guides the search, and is never told as a bound.
    pub duals: Vec<f64>,
    /// For each set of the instance that was folded, the set that stands for its orbit. `NONE` if that was dropped.
    orbit_of: Vec<Set>,
    /// Isomorphic quotients have the same one.
    pub fingerprint: u64,
}

/// An orbit of sets, while the quotient is built.
#[derive(Clone, Copy, Default)]
struct SetOrbit {
    cost: usize,
    /// The sum of its elements' dual values, and of their hashes.
    worth: f64,
    hash: u64,
    /// The last element that it holds, and how often it does.
    last: u32,
    times: u32,
}

/// Each element's least share of the cost of one of its sets, given the price of a unit of dual value in each set.
fn raised(duals: &mut [f64], rows: &Csr, prices: &[f64]) {
    for (dual, sets) in duals.iter_mut().zip(rows.iter()) {
        let lower = |least: f64, price: f64| if price < least { price } else { least };
        *dual *= sets.iter().map(|&set| prices[set as usize]).fold(f64::INFINITY, lower);
    }
}

impl Quotient {
    /// The quotient by the trivial group.
    pub fn whole(instance: &Instance) -> Self {
        let share = |set| instance.cost(set) as f64 / instance.elements_of(set).len() as f64;
        let mut duals = vec![1.0; instance.element_count()];
        raised(
            &mut duals,
            instance.by_element().bare,
            &instance.sets().map(share).collect::<Vec<_>>(),
        );
        Self { instance: instance.clone(), duals, orbit_of: Vec::new(), fingerprint: 0 }
    }

    /// The numbers that it holds.
    pub fn memory(&self) -> usize {
        2 * self.instance.entries() + 5 * self.instance.set_count() + self.orbit_of.len()
    }

    /// The selection of the instance that was folded.
    pub fn unfold(&self, selection: &[bool]) -> Vec<bool> {
        self.orbit_of.iter().map(|&orbit| orbit != Set::NONE && selection[orbit]).collect()
    }

    /// Leaves out twins, and the orbits that counting shows to be in no cover of a cost of at most `limit`. `None` if it
    /// shows that there is no such cover.
    pub fn fold(&self, group: &Subgroup, limit: usize, meter: &mut Meter) -> Option<Self> {
        let set_count = self.instance.set_count();
        let points = set_count + self.instance.element_count();
        let sets = group.orbits(0..set_count);
        let elements = group.orbits(set_count..points);
        let mut duals = vec![0.0; elements.representatives.len()];
        for (&orbit, dual) in elements.of_point.iter().zip(&self.duals) {
            duals[orbit as usize] += dual;
        }
        let demands: Vec<u32> = elements
            .representatives
            .iter()
            .map(|&own| self.instance.demand(Element(own)))
            .collect();
        let (rows, orbits) = self.incidence(&sets, &elements, &duals, &demands);
        meter.spend(
            1000 + ((4 + 3 * group.generators.len()) * points) as u64 + 5 * rows.entries() as u64,
        );

        let bound = |duals: &[f64]| -> f64 {
            duals.iter().zip(&demands).map(|(dual, &demand)| dual * f64::from(demand)).sum()
        };
        let most = limit as f64 * (1.0 + TOLERANCE);
        let slack = most - bound(&duals);
        let is_useful = |orbit: &SetOrbit| orbit.cost as f64 - orbit.worth <= slack;
        let price = |orbit: &SetOrbit| match is_useful(orbit) {
            true => orbit.cost as f64 / orbit.worth.max(f64::MIN_POSITIVE),
            false => f64::INFINITY,
        };
        let mut raised_duals = duals.clone();
        raised(&mut raised_duals, &rows, &orbits.iter().map(price).collect::<Vec<_>>());
        if bound(&raised_duals).partial_cmp(&most).is_none_or(Ordering::is_gt) {
            return None;
        }

        let kept = self.without_twins(&orbits, is_useful);
        let mut number = vec![NONE; orbits.len()];
        (0..).zip(&kept).for_each(|(new, &orbit)| number[orbit as usize] = new);
        let (instance, duals) = with_distinct_rows(&rows, &number, kept.len(), &duals, &demands)?;
        let instance = instance.with_costs(kept.iter().map(|&orbit| orbits[orbit as usize].cost));
        meter.spend(
            2000 + 25 * orbits.len() as u64
                + 2 * rows.entries() as u64
                + 7 * instance.entries() as u64,
        );
        let orbit_of = sets.of_point.iter().map(|&orbit| Set(number[orbit as usize])).collect();
        Some(Self { fingerprint: fingerprint(&instance), instance, duals, orbit_of })
    }

    /// The orbits of sets that hold each orbit of elements.
    fn incidence(
        &self,
        sets: &Orbits,
        elements: &Orbits,
        duals: &[f64],
        demands: &[u32],
    ) -> (Csr, Vec<SetOrbit>) {
        let mut orbits =
            vec![SetOrbit { last: NONE, ..SetOrbit::default() }; sets.representatives.len()];
        for (set, &orbit) in Set::number(&sets.of_point) {
            orbits[orbit as usize].cost += self.instance.cost(set);
        }
        let mut rows = Csr::with_capacity(duals.len(), self.instance.entries() / 2);
        for (row, &element) in (0..).zip(&elements.representatives) {
            let hash = mix(0, row.into());
            let holders =
                self.instance.sets_of(Element(element)).iter().map(|&set| sets.of_point[set]);
            rows.push_unsorted_row(holders.filter(|&orbit| {
                let orbit = &mut orbits[orbit as usize];
                orbit.times = if orbit.last == row { orbit.times + 1 } else { 1 };
                orbit.last = row;
                let is_needed = orbit.times <= demands[row as usize];
                if is_needed {
                    orbit.worth += duals[row as usize];
                    orbit.hash = orbit.hash.wrapping_add(hash);
                }
                is_needed
            }));
        }
        (rows, orbits)
    }

    /// The useful orbits, and of those with the same elements only the cheapest. Under demands all may be needed.
    fn without_twins(
        &self,
        orbits: &[SetOrbit],
        is_useful: impl Fn(&SetOrbit) -> bool,
    ) -> Vec<u32> {
        let useful = (0..).zip(orbits).filter(|(_, orbit)| is_useful(orbit));
        if self.instance.has_demands() {
            return useful.map(|(number, _)| number).collect();
        }
        let mut kept: Vec<u32> = Vec::new();
        let mut places = FxHashMap::with_capacity_and_hasher(orbits.len(), Default::default());
        for (number, orbit) in useful {
            let place = *places.entry(orbit.hash).or_insert(kept.len());
            match kept.get_mut(place) {
                None => kept.push(number),
                Some(twin) if orbit.cost < orbits[*twin as usize].cost => *twin = number,
                Some(_) => {}
            }
        }
        kept
    }
}

/// The instance of the sets that have a new `number`, with one of each kind of element, and its dual values. `None` if
/// an element has too few sets.
fn with_distinct_rows(
    rows: &Csr,
    number: &[u32],
    set_count: usize,
    duals: &[f64],
    demands: &[u32],
) -> Option<(Instance, Vec<f64>)> {
    let mut table = Csr::with_capacity(rows.rows(), rows.entries());
    let mut places = FxHashMap::with_capacity_and_hasher(rows.rows(), Default::default());
    let mut own_duals = Vec::new();
    let mut own_demands = Vec::new();
    let mut sets = Vec::new();
    for ((row, &dual), &demand) in rows.iter().zip(duals).zip(demands) {
        sets.clear();
        sets.extend(row.iter().map(|&orbit| number[orbit as usize]).filter(|&set| set != NONE));
        if sets.len() < demand as usize {
            return None;
        }
        let hash =
            sets.iter().fold(u64::from(demand), |hash, &set| hash.wrapping_add(mix(0, set.into())));
        let place = *places.entry(hash).or_insert(table.rows());
        if place == table.rows() {
            table.push_unsorted_row(sets.iter().copied());
            own_duals.push(0.0);
            own_demands.push(demand);
        }
        own_duals[place] += dual;
    }
    Some((Instance::from_elements(table, set_count).with_demands(own_demands), own_duals))
}

/// One round of colour refinement, as a hash.
fn fingerprint(instance: &Instance) -> u64 {
    let colour =
        |set| mix(instance.cost(set) as u64, (instance.elements_of(set).len() as u64) << 40);
    let colours: Vec<u64> = instance.sets().map(colour).collect();
    let of_row =
        |sets: &[Set]| mix(0, sets.iter().map(|&set| colours[set]).fold(0, u64::wrapping_add));
    instance.by_element().iter().map(of_row).fold(0, u64::wrapping_add)
}
