//! The incumbent of the least radius: sites within a budget, their radius, and a bound on that of any others.

use std::sync::Arc;

use super::cover::WideCover;
use super::length::Length;
use super::space::{Reach, Space};
use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::cover::{Element, Set};

/// The radii at which a first cover is made.
const FIRST_TRIES: usize = 7;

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
    /// Bisects with first covers, however early the run ends. `least` is a bound at which each place has enough sites.
    pub fn new(
        space: Arc<Space>,
        budget: usize,
        least: Length,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Self {
        let mut centres = Self {
            has_whole_distances: space.has_whole_distances(),
            space,
            budget,
            sites: Arc::default(),
            radius: Length::INFINITE,
            bound: least,
            rows: Arc::default(),
        };
        let mut radius = Length::INFINITE.previous();
        let mut too_small = least;
        let mut fixed = None;
        for _ in 0..FIRST_TRIES {
            if centres.radius <= too_small {
                break;
            }
            let cover = WideCover::new(&centres.reach(radius, meter), &[], rng, meter);
            if cover.cost() > budget {
                too_small = radius.next();
            } else {
                centres.offer(cover.sites(), meter);
            }
            // On a map, the cost falls with the square of the radius. But all components except one cost the same at any.
            let count = cover.sites().len().max(1);
            let fixed = *fixed.get_or_insert(cover.cost() - cover.cost() / count);
            let [cost, most] =
                [cover.cost(), budget].map(|own| own.saturating_sub(fixed).max(1) as f64);
            let share = (cost / most).sqrt();
            let guess = Length::of(radius.min(centres.radius).distance() * share);
            radius = match (too_small..centres.radius).contains(&guess) {
                true => guess,
                false => Length::of(too_small.distance().midpoint(centres.radius.distance())),
            };
        }
        centres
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
