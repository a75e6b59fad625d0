//! The nearest listed sites of each place of a map. The places are halved again and again, and each half keeps only the
//! sites that may be among the nearest of one of its places (the filtering algorithm of Kanungo and others).

use super::{Lookup, Wanted};
use crate::geometry::source::Map;

/// A box is not halved if it has so few places, or so few sites are left for it.
const FEW_PLACES: usize = 16;
const FEW_SITES: usize = 6;

type SpacePoint = [f64; 3];
/// A place with its number, or a site with its index in the list.
type Numbered = (SpacePoint, u32);

fn squared(along: impl Fn(usize) -> f64) -> f64 {
    along(0).powi(2) + along(1).powi(2) + along(2).powi(2)
}

/// The least box around some places.
struct Bounds {
    low: SpacePoint,
    high: SpacePoint,
}

impl Bounds {
    fn of(places: &[Numbered]) -> Self {
        let mut low = [f64::INFINITY; 3];
        let mut high = [f64::NEG_INFINITY; 3];
        for (point, _) in places {
            for axis in 0..3 {
                low[axis] = if point[axis] < low[axis] { point[axis] } else { low[axis] };
                high[axis] = if point[axis] > high[axis] { point[axis] } else { high[axis] };
            }
        }
        Self { low, high }
    }

    /// The squared line from a site to the nearest point of the box.
    fn nearest(&self, (site, _): &Numbered) -> f64 {
        squared(|axis| (self.low[axis] - site[axis]).max(site[axis] - self.high[axis]).max(0.0))
    }

    fn farthest(&self, (site, _): &Numbered) -> f64 {
        squared(|axis| (site[axis] - self.low[axis]).max(self.high[axis] - site[axis]))
    }

    /// Moves the places of the lower half of the longest side to the front, and counts them.
    fn halve(&self, places: &mut [Numbered]) -> usize {
        let side = |&axis: &usize| (self.high[axis] - self.low[axis]).to_bits();
        let axis = (0..3).max_by_key(side).unwrap_or(0);
        let middle = self.low[axis].midpoint(self.high[axis]).min(self.high[axis].next_down());
        let mut count = 0;
        for index in 0..places.len() {
            let is_low = places[index].0[axis] <= middle;
            places.swap(index, count);
            count += usize::from(is_low);
        }
        count
    }
}

/// Tells `note` of a place, a site and their distance. That is 0 unless it is wanted.
pub(super) fn covers(map: &Map, query: Lookup, sites: &[u32], mut note: impl FnMut(u32, u32, f64)) {
    let mut is_done = vec![false; map.places.len()];
    if map.sites.is_none() && query.most == 1 {
        for &site in sites {
            is_done[site as usize] = true;
            note(site, site, 0.0);
        }
    }
    let places = map.places.iter().copied().zip(0..);
    let mut places: Vec<Numbered> = places.filter(|own| !is_done[own.1 as usize]).collect();
    let listed: Vec<Numbered> =
        sites.iter().map(|&own| map.sites()[own as usize]).zip(0..).collect();
    let mut note = |place, index: u32, distance| note(place, sites[index as usize], distance);
    filter(map, query, &mut places, &listed, &mut note);
}

fn filter(
    map: &Map,
    query: Lookup,
    places: &mut [Numbered],
    sites: &[Numbered],
    note: &mut impl FnMut(u32, u32, f64),
) {
    let Lookup { reach, most, wanted } = query;
    let bounds = Bounds::of(places);
    let limit = map.limit_at(reach, bounds.low).max(map.limit_at(reach, bounds.high));
    let mut sites: Vec<Numbered> =
        sites.iter().copied().filter(|site| bounds.nearest(site) <= limit).collect();
    if sites.len() > most as usize {
        sites.select_nth_unstable_by_key(most as usize - 1, |site| bounds.farthest(site).to_bits());
        // Each place has enough sites within this.
        let enough = bounds.farthest(&sites[most as usize - 1]);
        let others = sites.split_off(most as usize);
        if wanted == Wanted::Distances || enough > reach * reach {
            sites.extend(others.into_iter().filter(|site| bounds.nearest(site) <= enough));
        }
    }
    if places.len() > FEW_PLACES && sites.len() > FEW_SITES && bounds.low != bounds.high {
        let count = bounds.halve(places);
        let (low, high) = places.split_at_mut(count);
        filter(map, query, low, &sites, note);
        return filter(map, query, high, &sites, note);
    }
    let mut near = Vec::new();
    for &mut (point, place) in places {
        let limit = map.limit_at(reach, point);
        let lines = sites.iter().map(|&(at, site)| (squared(|axis| at[axis] - point[axis]), site));
        let within = lines.filter(|&(line, _)| line <= limit);
        if wanted == Wanted::Counts {
            within.take(most as usize).for_each(|(_, site)| note(place, site, 0.0));
            continue;
        }
        near.clear();
        near.extend(within);
        near.sort_unstable_by_key(|&(line, site)| (line.to_bits(), site));
        for &(line, site) in near.iter().take(most as usize) {
            let on_sphere = |sphere: f64| 2.0 * sphere * (line.sqrt() / 2.0).min(1.0).asin();
            note(place, site, map.sphere.map_or(line.sqrt(), on_sphere));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::rng::Rng;

    #[test]
    fn each_place_gets_the_nearest_sites_of_a_scan() {
        for seed in 0..200 {
            let rng = &mut Rng::new(seed);
            let side = 1 + rng.below(40);
            let mut point = |_| [rng.below(side) as f64, rng.below(side) as f64, 0.0];
            let places: Vec<SpacePoint> = (0..300).map(&mut point).collect();
            let sites: Vec<SpacePoint> = (0..seed).map(&mut point).collect();
            let map = Map::new(places[..].into(), Some(sites[..].into()), None);
            let reach = rng.pick(&[0.0, 1.0, 5.0, f64::INFINITY]);
            let most = rng.pick(&[1, 2, 5, u32::MAX]);
            let wanted = rng.pick(&[Wanted::Counts, Wanted::Distances]);
            let mut found = vec![Vec::new(); places.len()];
            let note = |place: u32, _, distance| found[place as usize].push(distance);
            covers(&map, Lookup { reach, most, wanted }, &Vec::from_iter(0..seed as u32), note);
            for (place, found) in places.iter().zip(found) {
                let distance = |site: &SpacePoint| squared(|axis| site[axis] - place[axis]).sqrt();
                let mut near: Vec<f64> =
                    sites.iter().map(distance).filter(|&own| own <= reach).collect();
                near.sort_by(f64::total_cmp);
                near.truncate(most as usize);
                assert_eq!(found.len(), near.len());
                assert!(wanted == Wanted::Counts || found == near);
            }
        }
    }
}
