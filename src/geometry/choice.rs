//! Some of the sites, numbered anew as the sets of a smaller cover.

use super::kd_tree::KdTree;
use super::metric::Metric;
use super::query::Query;
use crate::cover::{Element, Id, Set};

pub(crate) struct SiteChoice {
    /// The site of each set.
    pub sites: Vec<Set>,
    /// For each site, one more than its set, so that fresh memory stands for none.
    numbers: Vec<u32>,
    /// Among points, it spares a look at the other sites.
    tree: Option<KdTree>,
    found: Vec<u32>,
}

impl SiteChoice {
    /// Of distinct sites that are not required.
    pub fn new(mut sites: Vec<Set>, query: &mut Query) -> Self {
        let space = &query.reach.space;
        let mut tree = None;
        if let (Metric::Points { trees: [all, _], .. }, false) = (&space.metric, space.is_total()) {
            let (own, order) = KdTree::new(sites.iter().map(|&site| (all.points[site], site.0)));
            sites = order.into_iter().map(Set).collect();
            tree = Some(own);
        }
        let mut numbers = vec![0; space.sites.len()];
        (1..).zip(&sites).for_each(|(number, &site)| numbers[site] = number);
        query.work += (100 * sites.len() + numbers.len() / 16) as u64;
        Self { sites, numbers, tree, found: Vec::new() }
    }

    pub fn set_of(&self, site: Set) -> Option<Set> {
        self.numbers[site].checked_sub(1).map(Set)
    }

    /// The flags of those `sites` that it has.
    pub fn selection_of(&self, sites: &[Set]) -> Vec<bool> {
        let sets: Vec<Set> = sites.iter().filter_map(|&site| self.set_of(site)).collect();
        crate::cover::selection_of(&sets, self.sites.len())
    }

    /// The sets that cover a place. `ball` may have all its sites.
    pub fn sets_of(&mut self, place: Element, ball: Option<&[Set]>, query: &mut Query) -> &[u32] {
        self.found.clear();
        if let (Some(tree), Metric::Points { trees: [_, places], .. }) =
            (&self.tree, &query.reach.space.metric)
        {
            query.work +=
                tree.within(places.points[place.index()], query.reach.limit, &mut self.found);
        } else {
            let ball = ball.unwrap_or_else(|| query.sites_of(place));
            self.found.extend(ball.iter().filter_map(|&site| self.numbers[site].checked_sub(1)));
            query.work += (ball.len() + 10 * self.found.len()) as u64;
        }
        &self.found
    }
}
