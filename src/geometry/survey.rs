//! Finds the places that a selection leaves short, and among those the few that decide.

use super::metric::Metric;
use super::query::Query;
use super::space::Space;
use crate::cover::{Element, Set};

/// A place counts for its nearest member within so many radii.
const FARTHEST: f64 = 1.5;
/// Those that are beyond all members are taken so many radii apart, and at most so many.
const SPACING: f64 = 0.8;
const MOST_BEYOND: usize = 64;

#[derive(Default)]
pub(crate) struct Survey {
    /// Those of places that were not asked for mean nothing.
    counts: Vec<u32>,
}

impl Survey {
    fn short(
        &mut self,
        query: &mut Query,
        members: &[Set],
        places: &[Element],
        demands: &[u32],
    ) -> Vec<Element> {
        let Space { metric, times, excluded, .. } = &*query.reach.space;
        // In a network, one search from all members visits each vertex once.
        if matches!(metric, Metric::Network { .. }) && *times == 1 && excluded[0].is_empty() {
            let nearest = places.iter().zip(query.nearest(members, places, 1.0));
            return nearest
                .filter_map(|(&place, nearest)| nearest.is_none().then_some(place))
                .collect();
        }
        let counts = &mut self.counts;
        counts.resize(demands.len(), 0);
        places.iter().for_each(|&place| counts[place] = 0);
        for &member in members {
            query
                .places_of(member)
                .iter()
                .for_each(|&place| counts[place] = counts[place].wrapping_add(1));
        }
        query.work += 2 * places.len() as u64;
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
