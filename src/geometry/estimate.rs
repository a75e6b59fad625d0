//! How many pairs of a site and a place there are, from a sample of the balls.

use super::balls::Incidence;
use super::kd_tree::squared;
use super::source::Source;
use crate::base::meter::Meter;

/// The most pairs that are ever stored. Each takes about 40 bytes in the search.
pub(crate) const MOST_PAIRS: usize = 200_000_000;

/// An estimate looks at so many sites.
const FEWEST_SAMPLES: usize = 6;
const MOST_SAMPLES: usize = 600;
/// It ends sooner once it has visited so many vertices, or so many while it is open whether the pairs are too many.
const MOST_VISITS: usize = 150_000;
const MOST_VISITS_FOR_REFUSAL: usize = 15_000_000;
/// On a map, it looks at no more than so many places for each.
const SAMPLED_PLACES: usize = 8192;
const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Estimate {
    pub pairs: usize,
    /// There are hardly fewer than this.
    pub least: usize,
    pub mean_ball: usize,
    /// Along streets, the visits to nodes that it takes to find them all. Elsewhere it is 0.
    pub visits: usize,
}

/// What depends on an estimate.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    Method,
    Refusal,
}

impl Incidence {
    /// Of the pairs of these sites with the places that count.
    pub fn estimate(
        &self,
        sites: &[u32],
        counts: impl Fn(u32) -> bool,
        purpose: Purpose,
        meter: &mut Meter,
    ) -> Estimate {
        let mut balls = self.balls();
        let mut sizes = Vec::new();
        let mut visits = 0;
        while sizes.len() < sites.len().min(MOST_SAMPLES) {
            if sizes.len() >= FEWEST_SAMPLES && visits > MOST_VISITS {
                let Estimate { pairs, least, .. } = extrapolated(sites.len(), sizes.clone());
                let is_open = (least..2 * pairs - least).contains(&MOST_PAIRS);
                if purpose == Purpose::Method || !is_open || visits >= MOST_VISITS_FOR_REFUSAL {
                    break;
                }
            }
            let position = (GOLDEN_RATIO * (1 + sizes.len()) as f64).fract();
            let site = sites[(position * sites.len() as f64) as usize];
            let size = if let Source::Map(map) = &self.source {
                let point = map.sites()[site as usize];
                let limit = map.limit_at(self.reach, point);
                let step = self.places.div_ceil(SAMPLED_PLACES).max(1);
                let sample = (site as usize % step..self.places).step_by(step);
                let near = sample.filter(|&place| squared(point, map.places[place]) <= limit);
                step * near.filter(|&place| counts(place as u32)).count()
            } else {
                balls.of(site, meter).iter().filter(|&&place| counts(place)).count()
            };
            sizes.push(size as f64);
            visits += balls.last_visits();
        }
        let is_along_streets =
            matches!(&self.source, Source::Network(network) if network.has_places_apart());
        let visits = if is_along_streets { visits / sizes.len().max(1) * sites.len() } else { 0 };
        Estimate { visits, ..extrapolated(sites.len(), sizes) }
    }

    /// The same for all sites and places.
    pub fn estimate_all(&self, purpose: Purpose) -> Estimate {
        let sites: Vec<u32> = (0..self.sites as u32).collect();
        self.estimate(&sites, |_| true, purpose, &mut Meter::unlimited())
    }
}

fn extrapolated(sites: usize, mut sizes: Vec<f64>) -> Estimate {
    // The largest may be that of a lone hub, and so stands only for itself.
    sizes.sort_by(f64::total_cmp);
    let largest = sizes.pop().unwrap_or(0.0);
    let count = sizes.len().max(1) as f64;
    let mean = sizes.iter().sum::<f64>() / count;
    let error = sizes.iter().map(|size| (size - mean).powi(2)).sum::<f64>().sqrt() / count;
    let others = sites.saturating_sub(1) as f64;
    Estimate {
        pairs: (mean * others + largest) as usize,
        least: ((mean - 3.0 * error) * others) as usize,
        mean_ball: mean as usize,
        visits: 0,
    }
}
