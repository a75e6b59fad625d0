//! Spends a budget on distance, however early the run ends. In the end no site that fits is nearer to any place, and each
//! member is of use. It takes a few passes over the places, whatever the number of sites.

use super::medians::MedianTerms;
use super::paths::Paths;
use super::space::NearestSites;
use crate::base::meter::Meter;
use crate::cover::{Element, Id, Set, selection_of};

/// A round adds this fraction of the sites that fit, or as many as are open, so that the next sees where more are missing.
const FIRST_DIVISOR: usize = 4;
/// The first rounds keep to the cheapest sites, as many as would cost this many times what is left.
const CHOICE_FACTOR: usize = 4;
/// A place that lacks a site goes before any that has one, as if it were this far away.
const UNREACHED: f64 = 1e40;

/// Two keys that differ by less than this share are one, but for rounding.
const ROUNDING: f64 = 1e-13;

fn is_nearer(key: f64, other: f64) -> bool {
    key < (1.0 - ROUNDING) * other
}

/// A site that a place would go to, and by how much weighted distance.
struct Wish {
    site: Set,
    gain: f64,
}

impl MedianTerms {
    /// Those of the sites that fit the budget, in their order.
    pub fn affordable(&self, mut sites: Vec<Set>) -> Vec<Set> {
        let mut left = self.budget;
        sites.retain(|&site| {
            let rest = left.checked_sub(self.space.cost(site));
            left = rest.unwrap_or(left);
            rest.is_some()
        });
        sites
    }

    /// For distinct sites within the budget.
    pub fn spent(&self, mut sites: Vec<Set>, meter: &mut Meter) -> Vec<Set> {
        self.fill(&mut sites, meter);
        while self.drop_idle(&mut sites, meter) {
            self.fill(&mut sites, meter);
        }
        sites
    }

    /// Whether each member is the only open site at some place that counts. That takes no pass over the places.
    fn have_own_places(&self, sites: &[Set], meter: &mut Meter) -> bool {
        let space = &self.space;
        let is_open = selection_of(&[sites, &space.required].concat(), space.sites.len());
        let paths = &mut Paths::default();
        meter.spend(300 * sites.len() as u64);
        sites.iter().all(|&site| {
            let mut places = Vec::new();
            space.metric.ball::<Set, Element>(site, 0.0, paths, &mut places);
            let Some(place) = places.into_iter().map(Element).find(|&own| self.weights[own] > 0)
            else {
                return false;
            };
            let (near, _) = space.sites_within(place, 0.0, paths);
            near.iter().map(|&(own, _)| own).filter(|&own| is_open[own]).eq([site])
        })
    }

    /// Drops members that no place would miss. Tells whether it has found any.
    fn drop_idle(&self, sites: &mut Vec<Set>, meter: &mut Meter) -> bool {
        let space = &self.space;
        if self.have_own_places(sites, meter) {
            return false;
        }
        let count = space.largest_demand as usize + 1;
        let nearest = space.nearest_open(sites, count, self.limit, meter);
        let mut is_needed = vec![false; space.sites.len()];
        for (place, &weight) in Element::number(&self.weights) {
            let own = nearest.of(place);
            let is_tight = own.len() <= self.space.demands[place] as usize;
            let depth = if weight == 0 { 0 } else { self.depth_of(place) };
            for &(site, key) in own.iter().take(if is_tight { own.len() } else { depth }) {
                is_needed[site] |= is_tight || is_nearer(key, own[depth].1);
            }
        }
        // Of the others, two that stand in for each other may not both go.
        for place in Element::below(self.weights.len()) {
            let own = nearest.of(place).iter().take(self.space.demands[place] as usize + 1);
            let mut is_first = true;
            for &(site, _) in own {
                is_needed[site] |= !is_first;
                is_first &= is_needed[site];
            }
        }
        let count = sites.len();
        sites.retain(|&site| is_needed[site]);
        sites.len() < count
    }

    /// Adds sites for as long as one fits that is nearer to some place.
    pub fn fill(&self, sites: &mut Vec<Set>, meter: &mut Meter) {
        let space = &self.space;
        let mut is_member = selection_of(sites, space.sites.len());
        let mut left = self.budget - space.cost_of(sites);
        let mut choice_factor = CHOICE_FACTOR;
        let mut known: Option<NearestSites> = None;
        loop {
            let fits = |&site: &Set| !is_member[site] && space.cost(site) <= left;
            let mut candidates: Vec<Set> = space.free_sites().filter(fits).collect();
            if candidates.is_empty() {
                return;
            }
            let is_whole = known.is_none()
                && !self.keep_cheapest(&mut candidates, left.saturating_mul(choice_factor));
            let offers =
                known.get_or_insert_with(|| space.nearest_among(&candidates, 1, self.limit, meter));
            let mut wishes = self.wishes(sites, offers, meter);
            wishes.retain(|wish| fits(&wish.site));
            if wishes.is_empty() {
                if is_whole {
                    return;
                }
                known = None;
                choice_factor = choice_factor.saturating_mul(choice_factor);
                continue;
            }
            let all_cost: f64 = wishes.iter().map(|wish| space.cost(wish.site) as f64).sum();
            let affordable = (left as f64 * wishes.len() as f64 / all_cost.max(1.0)) as usize;
            let open = sites.len() + space.required.len();
            let count = affordable.div_ceil(FIRST_DIVISOR).max(open).min(affordable);
            let mut picks = sample(&wishes, count);
            if count == affordable {
                wishes.sort_by(|one, other| other.gain.total_cmp(&one.gain));
                picks.extend(wishes.iter().map(|wish| wish.site));
            }
            for site in picks {
                if !is_member[site] && space.cost(site) <= left {
                    is_member[site] = true;
                    left -= space.cost(site);
                    sites.push(site);
                }
            }
            meter.spend(30 * (self.weights.len() + space.sites.len()) as u64);
        }
    }

    /// Keeps the sites up to the cost at which they have `total` together. Tells whether that leaves any out.
    fn keep_cheapest(&self, sites: &mut Vec<Set>, total: usize) -> bool {
        if self.space.is_unit {
            return false;
        }
        let mut costs: Vec<usize> = sites.iter().map(|&site| self.space.cost(site)).collect();
        costs.sort_unstable();
        let mut sum = 0;
        let dearest = costs.iter().find(|&cost| {
            sum += cost;
            sum > total
        });
        sites.retain(|&site| dearest.is_none_or(|&most| self.space.cost(site) <= most));
        sites.len() < costs.len()
    }

    /// Those of the places that gain by the nearest of `offers`, in their order.
    fn wishes(&self, sites: &[Set], offers: &NearestSites, meter: &mut Meter) -> Vec<Wish> {
        let space = &self.space;
        let nearest = space.nearest_open(sites, self.depth as usize, self.limit, meter);
        let wish = |(place, &weight): (Element, &usize)| {
            let &(site, key) = offers.of(place).first()?;
            let gain = match nearest.of(place).get(self.depth_of(place).checked_sub(1)?) {
                Some(&(_, own)) if !is_nearer(key, own) => 0.0,
                Some(&(_, own)) => weight as f64 * (space.distance(own) - space.distance(key)),
                None if self.needs_all() => UNREACHED * weight.max(1) as f64,
                None => UNREACHED * weight as f64,
            };
            (gain > 0.0).then_some(Wish { site, gain })
        };
        Element::number(&self.weights).filter_map(wish).collect()
    }
}

/// Up to `count` sites, by systematic sampling in proportion to gain. Places that follow each other are near each other, so
/// the sample is spread.
fn sample(wishes: &[Wish], count: usize) -> Vec<Set> {
    let step = wishes.iter().map(|wish| wish.gain).sum::<f64>() / count.max(1) as f64;
    let mut sum = step / 2.0;
    let mut sites = Vec::new();
    for wish in wishes {
        sum += wish.gain;
        if sum >= step {
            sum %= step;
            sites.push(wish.site);
        }
    }
    sites
}
