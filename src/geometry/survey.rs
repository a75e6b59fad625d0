//! Finds the places that a selection leaves short, and among those the few that decide.

use super::query::Query;
use crate::cover::{Element, Set};

/// A place counts for its nearest member within so many radii.
const FARTHEST: f64 = 1.5;
/// Those that are beyond all members are taken so many radii apart, and at most so many.
const SPACING: f64 = 0.8;
const MOST_BEYOND: usize = 64;

#[derive(Default)]
pub(crate) struct Survey {
    /// The last selection, ascending, and its counts. Those of places that were not asked for mean nothing.
    members: Vec<Set>,
    counts: Vec<u32>,
}

impl Survey {
    /// It must be called before other places are asked for.
    pub fn forget(&mut self) {
        self.members.clear();
    }

    fn short(
        &mut self,
        query: &mut Query,
        members: &[Set],
        places: &[Element],
        demands: &[u32],
    ) -> Vec<Element> {
        let space = &query.reach.space;
        // In a network, one search from all members visits each vertex once.
        if space.is_network() && space.largest_demand == 1 && !space.is_total() {
            let nearest = places.iter().zip(query.nearest(members, places, 1.0));
            return nearest
                .filter_map(|(&place, nearest)| nearest.is_none().then_some(place))
                .collect();
        }
        let mut members = members.to_vec();
        members.sort_unstable();
        let without = |all: &[Set], others: &[Set]| -> Vec<Set> {
            all.iter().copied().filter(|site| others.binary_search(site).is_err()).collect()
        };
        let mut left = without(&self.members, &members);
        let mut joined = without(&members, &self.members);
        let counts = &mut self.counts;
        if self.members.is_empty() || left.len() + joined.len() > members.len() {
            counts.resize(demands.len(), 0);
            places.iter().for_each(|&place| counts[place] = 0);
            left.clear();
            joined.clone_from(&members);
        }
        for (sites, change) in [(left, -1), (joined, 1)] {
            for site in sites {
                query
                    .places_of(site)
                    .iter()
                    .for_each(|&place| counts[place] = counts[place].wrapping_add_signed(change));
            }
        }
        self.members = members;
        query.work += places.len() as u64;
        places.iter().copied().filter(|&place| counts[place] < demands[place]).collect()
    }

    /// Of the ascending `places` that `members` cover less often than `demands` says, the farthest from each member.
    /// There are none just if none is short.
    pub fn farthest(
        &mut self,
        query: &mut Query,
        members: &[Set],
        places: &[Element],
        demands: &[u32],
    ) -> Vec<Element> {
        let short = self.short(query, members, places, demands);
        if short.is_empty() {
            return short;
        }
        let mut farthest = vec![None; members.len()];
        let mut beyond = Vec::new();
        for (&place, nearest) in short.iter().zip(query.nearest(members, &short, FARTHEST)) {
            match nearest {
                Some((member, key)) => {
                    let own = &mut farthest[member as usize];
                    *own = Some((key.to_bits(), place)).max(*own);
                }
                None => beyond.push(place),
            }
        }
        let step = beyond.len().div_ceil(MOST_BEYOND).max(1);
        let mut found = query.net(&[], beyond.into_iter().step_by(step), SPACING);
        found.extend(farthest.into_iter().flatten().map(|(_, place)| place));
        found
    }
}
