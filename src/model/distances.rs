//! The distances or scores that a graph was made from. They give each element its nearest set, and
//! tell what radius would reach it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use super::edges::Edges;
use super::graph::{Graph, Kind};
use super::map::Map;
use super::pairs::MOST_PAIRS;
use super::radius::{Radius, Threshold};
use super::streets::Streets;
use crate::base::error::{Error, ErrorKind};
use crate::base::message::{Message, message};
use crate::base::setting::Setting;

pub(crate) fn too_many_pairs(radius: Radius) -> Error {
    let cause = message!(
        "{} is too large for this input: what is asked needs all pairs within it, and the limit is {}; lower it, or merge places that are near each other",
        Setting::Radius.to(radius),
        MOST_PAIRS
    );
    Error::new(ErrorKind::TooLarge, cause)
}

pub(crate) fn check_pairs(pairs: usize, radius: Radius) -> Result<(), Error> {
    if pairs > MOST_PAIRS { Err(too_many_pairs(radius)) } else { Ok(()) }
}

/// Fails if there is no memory to collect so many pairs.
pub(crate) fn check_room(pairs: usize) -> Result<(), Error> {
    Ok(Vec::<[u32; 3]>::new().try_reserve_exact(pairs)?)
}

/// For each vertex or set, other vertices or elements, each with a value.
#[derive(Debug)]
pub(crate) struct Links {
    starts: Vec<usize>,
    links: Vec<(u32, f64)>,
}

impl Links {
    /// NaN stands for no link.
    pub fn new(count: usize, all: impl Iterator<Item = ([u32; 2], f64)> + Clone) -> Self {
        let (all, mut starts) = (all.filter(|(_, value)| !value.is_nan()), vec![0; count + 1]);
        all.clone().for_each(|([from, _], _)| starts[from as usize] += 1);
        (0..count).for_each(|row| starts[row + 1] += starts[row]);
        let mut links = vec![(0, 0.0); starts[count]];
        for ([from, to], value) in all {
            starts[from as usize] -= 1;
            links[starts[from as usize]] = (to, value);
        }
        Self { starts, links }
    }

    /// The same for [`Paths`], with the shortest link of each vertex first.
    pub fn of_lengths(count: usize, all: impl Iterator<Item = ([u32; 2], f64)> + Clone) -> Self {
        let Self { starts, mut links } = Self::new(count, all);
        for row in starts.windows(2) {
            links[row[0]..row[1]].sort_unstable_by(|one, other| one.1.total_cmp(&other.1));
        }
        Self { starts, links }
    }

    /// A vertex that was added later has none.
    pub fn of(&self, from: u32) -> &[(u32, f64)] {
        self.starts
            .get(from as usize..from as usize + 2)
            .map_or(&[], |ends| &self.links[ends[0]..ends[1]])
    }

    /// The vertices that have a row.
    pub fn rows(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn count(&self) -> usize {
        self.links.len()
    }

    /// The pairs that `threshold` admits.
    pub fn admitted(&self, threshold: Threshold) -> Result<Edges, Error> {
        let mut edges = Edges::default();
        for from in 0..self.starts.len() as u32 {
            self.of(from)
                .iter()
                .filter(|(_, value)| threshold.admits(*value))
                .try_for_each(|&(to, _)| edges.push(from, to))?;
        }
        Ok(edges)
    }
}

/// Dijkstra's algorithm, with scratch space that is clean between calls.
pub(crate) struct Paths {
    lengths: Vec<f64>,
    /// The bits of a length are in the order of its value.
    open: BinaryHeap<Reverse<(u64, u32)>>,
    found: Vec<(u32, f64)>,
}

impl Paths {
    pub fn new(count: usize) -> Self {
        Self { lengths: vec![f64::INFINITY; count], open: BinaryHeap::new(), found: Vec::new() }
    }

    pub fn last_visits(&self) -> usize {
        self.found.len()
    }

    /// The vertices whose distance from the nearest of `sources` is one that `admits` takes.
    pub fn search(
        &mut self,
        links: &Links,
        sources: &[u32],
        admits: impl Fn(f64) -> bool,
    ) -> &[(u32, f64)] {
        self.found.clear();
        self.lengths.resize(self.lengths.len().max(links.rows()), f64::INFINITY);
        for &source in sources {
            self.lengths[source as usize] = 0.0;
            self.open.push(Reverse((0, source)));
        }
        while let Some(Reverse((bits, vertex))) = self.open.pop() {
            let length = f64::from_bits(bits);
            if length == self.lengths[vertex as usize] {
                self.found.push((vertex, length));
                // A hub that is reached late costs only the links that are short enough.
                for &(next, step) in
                    links.of(vertex).iter().take_while(|(_, step)| admits(length + step))
                {
                    if length + step < self.lengths[next as usize] {
                        self.lengths[next as usize] = length + step;
                        self.open.push(Reverse(((length + step).to_bits(), next)));
                    }
                }
            }
        }
        self.found.iter().for_each(|&(vertex, _)| self.lengths[vertex as usize] = f64::INFINITY);
        &self.found
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Source {
    Map(Map),
    /// The lengths of edges, which add up along paths.
    Lengths(Arc<Links>),
    /// A value for each pair that has one.
    Entries(Arc<Links>),
    Streets(Arc<Streets>),
}

#[derive(Debug)]
pub(crate) struct Distances {
    pub threshold: Threshold,
    pub source: Source,
}

impl Distances {
    /// The threshold at which `sets` would reach all `elements`, if there is one.
    pub fn advice(&self, graph: &Graph, elements: &[u32], sets: &[u32]) -> Option<Message> {
        if self.threshold.is_open() {
            return None;
        }
        let mut ranks = vec![f64::INFINITY; graph.element_count()];
        let mut note = |&(element, value): &(u32, f64)| {
            ranks[element as usize] = ranks[element as usize].min(self.threshold.rank(value));
        };
        match &self.source {
            Source::Map(map) => {
                return map
                    .farthest(elements, sets)
                    .map(|distance| self.threshold.advice(distance));
            }
            Source::Lengths(links) => {
                Paths::new(graph.vertex_count()).search(links, sets, |_| true).iter().for_each(note)
            }
            Source::Streets(streets) => {
                streets.search(&mut Paths::new(0), sets, |_| true).0.iter().for_each(note)
            }
            Source::Entries(links) => {
                sets.iter().flat_map(|&set| links.of(set)).for_each(&mut note)
            }
        }
        let worst =
            elements.iter().map(|&element| ranks[element as usize]).fold(f64::MIN, f64::max);
        worst.is_finite().then(|| self.threshold.advice(worst))
    }
}

impl Graph {
    /// The elements that no set holds. There are any only if the reader was told to keep them.
    pub(crate) fn unreachable(&self) -> Vec<u32> {
        let rows =
            (0..).zip(self.instance.by_element().bare.iter()).filter(|_| self.kind == Kind::Hyper);
        rows.filter_map(|(element, sets)| sets.is_empty().then_some(element)).collect()
    }

    pub(crate) fn check_reach(&self) -> Result<(), Error> {
        let (unreachable, all) = (self.unreachable(), 0..self.vertex_count() as u32);
        let Some(&first) = unreachable.first() else { return Ok(()) };
        let cause = message!("no set holds element {}", self.named_element(first));
        Err(self.no_solution(cause, &unreachable, Some(&all.collect::<Vec<_>>())))
    }

    /// `cause` is about the first of `elements`. With `sets`, a larger radius for them is a remedy.
    pub(crate) fn no_solution(
        &self,
        cause: Message,
        elements: &[u32],
        sets: Option<&[u32]>,
    ) -> Error {
        let count = if elements.len() == 1 {
            "1 element is".into()
        } else {
            format!("{} elements are", elements.len())
        };
        let advice = self
            .distances
            .as_ref()
            .zip(sets)
            .and_then(|(distances, sets)| distances.advice(self, elements, sets));
        let advice = advice.map(|advice| message!("{}, and ", advice));
        Error::new(
            ErrorKind::NoSolution,
            message!(
                "there is no solution: {}; {} out of reach; {}{} asks only for what can be covered",
                cause,
                count,
                advice,
                Setting::SkipUnreachable
            ),
        )
    }
}
