//! The pairs of one region of a wide cover: a thinned choice of its sites, on a sample of its places that can grow.

use std::cmp::Reverse;

use super::state::RegionPairs;
use crate::base::rng::Rng;
use crate::cover::{Csr, Element, Id, Set};
use crate::geometry::{Query, SiteChoice, Tally};

/// In radii: the spacing of the first rows, and that of the rows whose sites are gathered.
const ROW_SPACING: f64 = 0.25;
const GATHERING_SPACING: f64 = 0.4;
/// Where balls are small, it is so many rows in each.
const GATHERING_ROWS: usize = 7;
/// The range of the spacing of the sites, which are thinned where balls are crowded.
const SITE_SPACINGS: [f64; 2] = [0.03, 0.1];
/// For each member, the heaviest rows of earlier visits that are kept, and the fewest rows.
const KEPT_ROWS: usize = 100;
const FEWEST_ROWS: usize = 8;
/// Where spacing does not thin enough, chance does: to so many entries at first.
const FIRST_ENTRIES: usize = 3_000_000;

pub(super) struct WideRegion {
    pub choice: SiteChoice,
    costs: Vec<usize>,
    is_unit: bool,
    /// The places that the other members leave short, ascending, and how many sites each place lacks.
    pub open: Vec<Element>,
    pub lacks: Vec<u32>,
    /// The place of each element.
    pub rows: Vec<Element>,
    is_row: Vec<bool>,
    by_set: Vec<Vec<Element>>,
    by_element: Csr,
    pub largest_set: usize,
}

/// Keeps about `count`, evenly spread.
fn thin<T>(items: &mut Vec<T>, count: usize, rng: &mut Rng) {
    let step = count as f64 / items.len() as f64;
    let mut credit = rng.unit();
    items.retain(|_| {
        credit = credit.fract() + step;
        credit >= 1.0
    });
}

/// All items, from a random one on.
fn rotated<T: Copy>(items: &[T], rng: &mut Rng) -> Vec<T> {
    let (before, after) = items.split_at(rng.below(items.len()));
    [after, before].concat()
}

impl WideRegion {
    /// It has no elements yet. Also returns the places to begin with, given the weights that earlier visits have left.
    pub fn new(
        cover: &Tally,
        moving: &[Set],
        weights: &[i32],
        query: &mut Query,
        rng: &mut Rng,
    ) -> (Self, Vec<Element>) {
        let reach = query.reach.clone();
        let mut lacks = vec![0; reach.demands.len()];
        let mut open = Vec::new();
        for &member in moving {
            for &place in query.places_of(member) {
                open.extend((lacks[place] == 0).then_some(place));
                lacks[place] += 1;
            }
        }
        open.retain(|&place| {
            lacks[place] = reach.demands[place].saturating_sub(cover.counts[place] - lacks[place]);
            lacks[place] > 0
        });
        open.sort();
        query.work += (10 * open.len() + lacks.len() / 4) as u64;

        let mut rows = first_rows(&open, moving.len(), weights, query, rng);
        let (mut sites, ball) = first_sites(&rows, moving, query, rng);
        let most_rows = (FIRST_ENTRIES / ball).max(FEWEST_ROWS * moving.len());
        thin(&mut rows, most_rows, rng);
        let most_sites = sites.len() * FIRST_ENTRIES / (ball * rows.len().max(1));
        thin(&mut sites, most_sites, rng);
        sites.extend(moving);
        sites.sort_unstable();
        sites.dedup();

        let choice = SiteChoice::new(sites, query);
        let region = Self {
            costs: choice.sites.iter().map(|&site| reach.space.cost(site)).collect(),
            is_unit: reach.space.is_unit,
            by_set: vec![Vec::new(); choice.sites.len()],
            choice,
            open,
            rows: Vec::new(),
            is_row: vec![false; lacks.len()],
            lacks,
            by_element: Csr::default(),
            largest_set: 0,
        };
        (region, rows)
    }

    pub fn entries(&self) -> usize {
        self.by_element.entries()
    }

    /// Whether every open place is a row.
    pub fn is_whole(&self) -> bool {
        self.rows.len() == self.open.len()
    }

    /// Makes an open place an element, unless it is one.
    pub fn push(&mut self, place: Element, query: &mut Query) -> Option<Element> {
        if std::mem::replace(&mut self.is_row[place], true) {
            return None;
        }
        let element = Element::at(self.rows.len());
        self.by_element.push_row(self.choice.sets_of(place, None, query).iter().copied());
        let sets = self.by_element.row(element.0);
        for &set in sets {
            self.by_set[set as usize].push(element);
            self.largest_set = self.largest_set.max(self.by_set[set as usize].len());
        }
        query.work += 8 * sets.len() as u64;
        self.rows.push(place);
        Some(element)
    }
}

fn first_rows(
    open: &[Element],
    members: usize,
    weights: &[i32],
    query: &mut Query,
    rng: &mut Rng,
) -> Vec<Element> {
    if query.reach.mean_ball <= query.reach.space.crossovers.small_ball {
        return open.to_vec();
    }
    let mut kept: Vec<Element> = open.iter().copied().filter(|&place| weights[place] > 0).collect();
    kept.sort_unstable_by_key(|&place| (Reverse(weights[place]), place));
    kept.truncate(KEPT_ROWS * members);
    let mut rows = query.net(&kept, rotated(open, rng), ROW_SPACING);
    rows.sort_unstable();
    rows
}

/// Also returns about how many of them a row has.
fn first_sites(
    rows: &[Element],
    moving: &[Set],
    query: &mut Query,
    rng: &mut Rng,
) -> (Vec<Set>, usize) {
    let reach = query.reach.clone();
    let gathering = if reach.mean_ball <= reach.space.crossovers.small_ball {
        // Neighbours have near numbers.
        rotated(rows, rng).into_iter().step_by(reach.mean_ball.div_ceil(GATHERING_ROWS)).collect()
    } else {
        query.net(&[], rotated(rows, rng), GATHERING_SPACING)
    };
    let mut is_found = vec![false; reach.space.sites.len()];
    let mut sites = Vec::new();
    let mut entries = 0;
    for &place in &gathering {
        let ball = query.sites_of(place);
        entries += ball.len();
        sites.extend(ball.iter().filter(|&&site| !std::mem::replace(&mut is_found[site], true)));
    }
    sites.sort();
    let all = sites.len();
    let ball = entries / gathering.len().max(1);
    if ball > reach.space.crossovers.crowded_ball {
        let [least, most] = SITE_SPACINGS;
        let mut order = rotated(&sites, rng);
        if !reach.space.is_unit {
            order.sort_by_key(|&site| reach.space.cost(site));
        }
        sites = query.net(moving, order, least * (most / least).powf(rng.unit()));
    }
    let ball = (ball * sites.len() / all.max(1)).max(1);
    (sites, ball)
}

impl RegionPairs for WideRegion {
    #[inline(always)]
    fn elements_of(&self, set: Set) -> &[Element] {
        &self.by_set[set]
    }

    #[inline(always)]
    fn sets_of(&self, element: Element) -> &[Set] {
        self.by_element.row(Set(element.0))
    }

    #[inline(always)]
    fn cost(&self, set: Set) -> usize {
        if self.is_unit { 1 } else { self.costs[set] }
    }

    #[inline(always)]
    fn is_unit(&self) -> bool {
        self.is_unit
    }
}
