//! Whether the pairs within a radius or a distance are stored, and the refusal of too many.

use super::Model;
use super::stored::{Keep, Remainder};
use crate::base::error::{Error, ErrorKind};
use crate::base::message::message;
use crate::base::meter::Meter;
use crate::base::setting::{Argument, Setting};
use crate::cover::Instance;
use crate::geometry::source::Source;
use crate::geometry::{Estimate, MOST_PAIRS, Purpose};

/// Along streets, a visit to a node takes as long as so many pairs take to store.
const STORED_PAIRS_PER_VISIT: usize = 3;
/// From this size of a ball on, the search does better without stored pairs.
const LARGE_BALL: usize = 400;
/// That does not hold along streets where a pair takes so many visits to nodes, unless the visits are too many in all.
const DEAR_VISITS_PER_PAIR: usize = 2;
const MANY_VISITS: usize = 200_000_000;
/// Without geometry, many pairs are stored unless a ball holds more than this fraction of the graph.
const FEW_SITES: usize = 10;
/// A graph whose balls are still small after so many steps has geometry.
const MANY_STEPS: f64 = 10.0;

impl Model<'_> {
    /// Whether its balls can be found on demand.
    pub fn has_geometry(&self) -> bool {
        self.connection.is_none()
            && match &self.incidence.source {
                Source::Listed(_) | Source::Entries(_) => false,
                Source::Map(map) => map.limit(self.incidence.reach).is_some(),
                Source::Network(_) => true,
            }
    }

    /// An estimate of its pairs, if it has geometry and storing them takes more than a moment.
    pub fn many_pairs(&self, meter: &mut Meter) -> Option<Estimate> {
        let few = self.crossovers.few_pairs;
        let is_small = self.incidence.sites.saturating_mul(self.incidence.places) <= few;
        let estimate = match &self.incidence.source {
            _ if !self.has_geometry() => return None,
            Source::Map(_) if is_small => return None,
            _ if self.graph.has_distances() => self.incidence.estimate_all(Purpose::Method),
            _ => Remainder::new(self, &self.incidence, meter).estimate(Purpose::Method, meter),
        };
        (estimate.pairs > few || STORED_PAIRS_PER_VISIT * estimate.visits > few).then_some(estimate)
    }

    /// Whether a search does better with so [many pairs](Self::many_pairs) stored.
    pub fn pays_to_store(&self, mut all: Estimate, is_exact: bool, meter: &mut Meter) -> bool {
        let is_geometric = self.graph.has_distances() || self.incidence.reach >= MANY_STEPS;
        if !is_geometric {
            // Most pairs are then due to hubs, and go with their leaves.
            let mut remainder = Remainder::new(self, &self.incidence, meter);
            remainder.thin(Keep::OneOptimum, meter);
            all = remainder.estimate(Purpose::Method, meter);
        }
        let Estimate { pairs, mean_ball, visits, .. } = all;
        let are_many = pairs > self.crossovers.many_pairs;
        if is_exact && self.goal.is_partial() {
            // The exact methods of a partial cover need all pairs.
            pairs <= MOST_PAIRS
        } else if is_geometric {
            let are_dear_to_find = (DEAR_VISITS_PER_PAIR * pairs..MANY_VISITS).contains(&visits);
            !are_many && (mean_ball < LARGE_BALL || are_dear_to_find)
        } else {
            let has_few_sites = mean_ball > self.incidence.places / FEW_SITES;
            !(are_many && has_few_sites) && pairs <= MOST_PAIRS * 3 / 4
        }
    }

    /// The pairs that the graph lists, or those within its radius. `None` if the run ends first.
    pub(super) fn all_pairs(&self, meter: &mut Meter) -> Result<Option<Instance>, Error> {
        if let Source::Listed(instance) = &self.graph.source {
            return Ok(Some(self.graph.priced(instance.clone())));
        }
        let unlimited = &mut Meter::unlimited();
        let meter = if self.many_pairs(unlimited).is_none() {
            unlimited
        } else {
            let Estimate { pairs, least, .. } = self.incidence.estimate_all(Purpose::Refusal);
            // On a map, counting is quick.
            let is_worth_counting = self.graph.is_on_map() && 2 * pairs > MOST_PAIRS;
            if least > MOST_PAIRS
                || is_worth_counting && self.incidence.count_pairs(MOST_PAIRS, unlimited).is_none()
            {
                return Err(self.too_many_pairs());
            }
            // Storing cannot fail softly, so its memory is asked for first.
            Vec::<[u32; 3]>::new().try_reserve_exact(pairs)?;
            meter
        };
        match self.incidence.pairs(MOST_PAIRS, meter) {
            None if meter.ended().is_none() => Err(self.too_many_pairs()),
            pairs => Ok(pairs.map(|pairs| self.graph.priced(pairs))),
        }
    }

    pub(super) fn too_many_pairs(&self) -> Error {
        let cause = match self.graph.radius() {
            Some(radius) => message!(
                "{} is too large for this input: what is asked needs all pairs within it, and the limit is {}; \
                 lower it, or merge places that are near each other",
                Setting::Radius.to(radius),
                MOST_PAIRS
            ),
            None => message!(
                "{} is too large for this graph: what is asked needs all pairs of vertices \
                 within that distance, and the limit is {}; lower it, or narrow the problem with {} or {}",
                Setting::Distance.to(Argument::number(self.incidence.reach)),
                MOST_PAIRS,
                Setting::Targets,
                Setting::Forbidden
            ),
        };
        Error::new(ErrorKind::TooLarge, cause)
    }
}
