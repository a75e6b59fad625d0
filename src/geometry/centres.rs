//! The incumbent of the least radius: sites within a budget, their radius, and a bound on that of any others.

use std::sync::Arc;

use super::cover::WideCover;
use super::length::Length;
use super::paths::Paths;
use super::space::{Reach, Space};
use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::cover::{Element, Id, Set};

/// The radii at which a first cover is made.
const FIRST_TRIES: usize = 7;
/// In a large network, sites are scattered first, in up to so many rounds.
const SCATTER_ROUNDS: usize = 16;
/// First covers then start at this share of their radius.
const SCATTER_SLACK: f64 = 0.8;

#[derive(Clone)]
pub(crate) struct Centres {
    pub space: Arc<Space>,
    /// What is left of it beside the required sites.
    pub budget: usize,
    /// The radius is infinite until sites are known that reach all places at all.
    pub sites: Arc<[Set]>,
    pub radius: Length,
    /// Each place has enough sites within this.
    pub bound: Length,
    /// The places that row generation has needed.
    pub rows: Arc<[Element]>,
    has_whole_distances: bool,
}

impl Centres {
    /// It has no sites yet. `least` is a bound at which each place has enough sites.
    pub fn new(space: Arc<Space>, budget: usize, least: Length) -> Self {
        Self {
            has_whole_distances: space.has_whole_distances(),
            space,
            budget,
            sites: Arc::default(),
            radius: Length::INFINITE,
            bound: least,
            rows: Arc::default(),
        }
    }

    /// In a large network, first covers take seconds. There it takes sites farthest first, which needs only a few searches:
    /// each round adds a site near the farthest place of each member. Tells whether that has lowered the radius. Where
    /// it has had an answer before, it gives up when the run ends.
    pub fn scatter(&mut self, meter: &mut Meter) -> bool {
        let space = Arc::clone(&self.space);
        let is_large = space.network_size() >= space.crossovers.large_network;
        if !is_large || space.largest_demand > 1 || space.is_total() {
            return false;
        }
        let places: Vec<Element> =
            Element::below(space.places.len()).filter(|&place| space.demands[place] > 0).collect();
        let mut paths = Paths::default();
        let has_answer = self.radius < Length::INFINITE;
        let mut nearest = |sites: &[Set]| {
            if has_answer {
                meter.afford(0)?;
            }
            let (found, work) = space.metric.nearest(sites, &places, f64::INFINITY, &mut paths);
            meter.spend(work);
            Some(found)
        };
        let affordable: Vec<Set> =
            space.free_sites().filter(|&site| space.cost(site) <= self.budget).collect();
        let Some(nearest_sites) = nearest(&affordable) else { return false };
        let mut members: Vec<Set> = Vec::new();
        let mut left = self.budget;
        for _ in 0..SCATTER_ROUNDS {
            let open = [&members[..], &space.required].concat();
            // The last entry is for the places that no member reaches.
            let mut farthest = vec![None; open.len() + 1];
            let Some(nearest_members) = nearest(&open) else { return false };
            for (own, other) in nearest_members.into_iter().zip(&nearest_sites) {
                let (member, key) = own.unwrap_or((open.len() as u32, f64::INFINITY));
                let site = other
                    .filter(|&(_, other_key)| other_key < key)
                    .map(|(site, _)| affordable[site as usize]);
                let entry = &mut farthest[member as usize];
                *entry = site.map(|site| (key.to_bits(), site)).max(*entry);
            }
            farthest.sort_unstable_by(|one, other| other.cmp(one));
            let count = members.len();
            for (_, site) in farthest.into_iter().flatten() {
                if space.cost(site) <= left && !members[count..].contains(&site) {
                    left -= space.cost(site);
                    members.push(site);
                }
            }
            if members.len() == count || left == 0 {
                break;
            }
        }
        let before = self.radius;
        self.offer(&members, meter);
        self.radius < before
    }

    /// Bisects with first covers. Unless it has had an answer before, it does so however early the run ends.
    pub fn bisect(&mut self, rng: &mut Rng, meter: &mut Meter) {
        let budget = self.budget;
        let had_answer = self.radius < Length::INFINITE;
        let mut radius = if had_answer {
            Length::of(SCATTER_SLACK * self.radius.distance()).max(self.bound)
        } else {
            Length::INFINITE.previous()
        };
        let mut too_small = self.bound;
        let mut fixed = None;
        for _ in 0..FIRST_TRIES {
            if self.radius <= too_small || had_answer && !meter.spend(0) {
                break;
            }
            let cover = WideCover::new(&self.reach(radius, meter), &[], rng, meter);
            if cover.cost() > budget {
                too_small = radius.next();
            } else {
                self.offer(cover.sites(), meter);
            }
            // On a map, the cost falls with the square of the radius. But all components except one cost the same at any.
            let count = cover.sites().len().max(1);
            let fixed = *fixed.get_or_insert(if had_answer {
                0
            } else {
                cover.cost() - cover.cost() / count
            });
            let [cost, most] =
                [cover.cost(), budget].map(|own| own.saturating_sub(fixed).max(1) as f64);
            let share = (cost / most).sqrt();
            let guess = Length::of(radius.min(self.radius).distance() * share);
            radius = match (too_small..self.radius).contains(&guess) {
                true => guess,
                false => Length::of(too_small.distance().midpoint(self.radius.distance())),
            };
        }
    }

    /// The radius must not be below the bound.
    pub fn reach(&self, radius: Length, meter: &mut Meter) -> Arc<Reach> {
        Reach::new(&self.space, self.space.limit_of(radius), meter)
    }

    /// Takes distinct sites if they are within the budget and no worse.
    pub fn offer(&mut self, sites: &[Set], meter: &mut Meter) {
        if self.space.cost_of(sites) <= self.budget {
            let radius = self.space.radius_of(sites, meter);
            if radius <= self.radius {
                self.radius = radius;
                self.sites = sites.into();
            }
        }
    }

    /// No sites within the budget have this radius.
    pub fn refute(&mut self, radius: Length) {
        let mut bound = radius.next();
        if self.has_whole_distances {
            bound = bound.max(Length::of(radius.distance().floor() + 1.0));
        }
        self.bound = self.bound.max(bound);
    }

    pub fn merge(&mut self, other: &Self) {
        if other.radius < self.radius {
            self.radius = other.radius;
            self.sites = Arc::clone(&other.sites);
        }
        if other.rows.len() > self.rows.len() {
            self.rows = Arc::clone(&other.rows);
        }
        self.bound = self.bound.max(other.bound);
    }
}
