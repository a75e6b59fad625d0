//! Random sites, as candidates for a search among few.

use std::sync::Arc;

use super::query::Query;
use crate::base::rng::Rng;
use crate::cover::{Element, Id, Set};

/// A site that is drawn is the cheapest of so many.
const TRIES: usize = 2;

impl Query {
    /// Draws up to `count` places by their weight, and for each a site that costs at most `most`. It asks `goes_on`
    /// before each ball.
    pub fn draw_sites(
        &mut self,
        weight: impl Fn(Element) -> usize,
        count: usize,
        most: usize,
        rng: &mut Rng,
        mut goes_on: impl FnMut(&mut Self) -> bool,
    ) -> Vec<Set> {
        let space = Arc::clone(&self.reach.space);
        let places = Element::below(space.places.len());
        let step = places.clone().map(&weight).sum::<usize>() as f64 / count as f64;
        self.work += 3 * places.len() as u64;
        let mut gap = step * rng.unit();
        let mut drawn = Vec::new();
        for place in places {
            gap -= weight(place) as f64;
            if gap >= 0.0 {
                continue;
            } else if !goes_on(self) {
                break;
            }
            let mut ball = self.sites_of(place).to_vec();
            ball.retain(|&site| space.cost(site) <= most);
            // A heavy place gets several draws.
            let draws = (-gap / step).ceil();
            gap += draws * step;
            for _ in 0..(draws as usize).min(ball.len()) {
                drawn.extend(
                    (0..TRIES).map(|_| rng.pick(&ball)).min_by_key(|&site| space.cost(site)),
                );
            }
        }
        drawn
    }

    /// Sites within the radius of another. The nearer ones are the likelier, by the same factor at each scale.
    pub fn sites_around(&mut self, member: Set, count: usize, rng: &mut Rng) -> Vec<Set> {
        let space = Arc::clone(&self.reach.space);
        let mut near: Vec<(u64, Set)> =
            self.keyed(member, 1.0).map(|(site, key)| (key.to_bits(), site)).collect();
        let mut ranks: Vec<usize> =
            (0..TRIES * count).map(|_| (near.len() as f64).powf(rng.unit()) as usize).collect();
        ranks.sort_unstable_by_key(|&rank| std::cmp::Reverse(rank));
        let mut drawn = Vec::new();
        for rank in ranks {
            if rank < near.len() {
                self.work += 4 * near.len() as u64;
                drawn.push(near.select_nth_unstable(rank).1.1);
                near.truncate(rank);
            }
        }
        drawn
            .chunks(TRIES)
            .filter_map(|some| some.iter().copied().min_by_key(|&site| space.cost(site)))
            .collect()
    }
}
