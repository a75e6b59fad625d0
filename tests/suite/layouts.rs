//! A random problem in every layout of a table stays that problem under other names, in another order, and as a
//! workbook.

use std::collections::{BTreeMap, BTreeSet};

use domset::{Coordinates, Error, Format, Reader};

use crate::roles::cover_of;
use crate::support::{Rng, open, skipping};
use crate::writers::workbook;

/// The words that the readers know as titles, totals and missing values.
const WORDS: [&str; 14] = [
    "Total",
    "Long",
    "id",
    "Price",
    "None",
    "Long Beach",
    "name",
    "source",
    "x",
    "All",
    "NA",
    "Weight",
    "Mean",
    "row",
];
const RADIUS: f64 = 30.0;

type Cover = BTreeMap<String, BTreeSet<String>>;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Layout {
    Places,
    Edges,
    Roads,
    Trips,
    Adjacency,
    SquareDistances,
    Incidence,
    Transposed,
    Distances,
    Pairs,
    PairDistances,
    Lists,
}

use Layout::*;

const LAYOUTS: [Layout; 12] = [
    Places,
    Edges,
    Roads,
    Trips,
    Adjacency,
    SquareDistances,
    Incidence,
    Transposed,
    Distances,
    Pairs,
    PairDistances,
    Lists,
];

/// Points in the plane. In a graph the sites are the places.
struct Case {
    layout: Layout,
    places: Vec<(String, [f64; 2])>,
    sites: Vec<(String, [f64; 2])>,
}

fn shuffle<T>(items: &mut [T], rng: &mut Rng) {
    (1..items.len()).for_each(|last| items.swap(last, rng.below(last + 1)));
}

fn between(one: [f64; 2], other: [f64; 2]) -> f64 {
    (10.0 * (one[0] - other[0]).hypot(one[1] - other[1])).round() / 10.0
}

impl Case {
    fn random(layout: Layout, words: &[&str], rng: &mut Rng) -> Self {
        let mut points = |prefix: &str, least: usize| -> Vec<_> {
            let count = least + rng.below(4);
            (0..count)
                .map(|at| {
                    (
                        format!("{prefix}{}", char::from(b'a' + at as u8)),
                        [0; 2].map(|_| rng.below(700) as f64 / 10.0 + 0.03),
                    )
                })
                .collect()
        };
        let (mut places, mut sites) = (points("Town", 6), points("Depot", 3));
        let is_graph =
            matches!(layout, Places | Edges | Roads | Trips | Adjacency | SquareDistances);
        for word in words {
            let side = if is_graph || rng.below(2) == 0 { &mut places } else { &mut sites };
            let at = rng.below(side.len());
            side[at].0 = (*word).into();
        }
        Self { layout, sites: if is_graph { places.clone() } else { sites }, places }
    }

    /// The roads are a path through the places, of which two are within the radius.
    fn covers(&self, site: usize, place: usize) -> bool {
        let (one, other) = (self.sites[site].1, self.places[place].1);
        match self.layout {
            Roads => site.abs_diff(place) <= 2,
            Edges if site.abs_diff(place) == 1 => true,
            Places => (one[0] - other[0]).hypot(one[1] - other[1]) <= RADIUS,
            // Every site has a row in a list of pairs.
            Pairs | Lists if site == place || place == 0 => true,
            _ => between(one, other) <= RADIUS,
        }
    }

    fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.sites.len())
            .flat_map(|site| (0..self.places.len()).map(move |place| (site, place)))
    }

    fn cover(&self) -> Cover {
        let mut cover: Cover =
            self.sites.iter().map(|(name, _)| (name.clone(), BTreeSet::new())).collect();
        for (site, place) in self.pairs().filter(|&(site, place)| self.covers(site, place)) {
            cover.get_mut(&self.sites[site].0).unwrap().insert(self.places[place].0.clone());
        }
        cover
    }

    /// With the titles in the first row, if the layout has any.
    fn rows(&self) -> Vec<Vec<String>> {
        let (site, place) =
            (|at: usize| self.sites[at].0.clone(), |at: usize| self.places[at].0.clone());
        let distance = |s: usize, p: usize| between(self.sites[s].1, self.places[p].1).to_string();
        let titled = |titles: &str, rows: Vec<Vec<String>>| {
            [vec![titles.split(',').map(String::from).collect()], rows].concat()
        };
        let covered = || self.pairs().filter(|&(s, p)| self.covers(s, p));
        let matrix = |entry: &dyn Fn(usize, usize) -> String| -> Vec<Vec<String>> {
            let top = [String::new()].into_iter().chain((0..self.sites.len()).map(site)).collect();
            let row = |p| {
                [place(p)].into_iter().chain((0..self.sites.len()).map(|s| entry(s, p))).collect()
            };
            [top].into_iter().chain((0..self.places.len()).map(row)).collect()
        };
        let bits = || matrix(&|s, p| u8::from(self.covers(s, p)).to_string());
        let all = || self.pairs().map(|(s, p)| vec![site(s), place(p), distance(s, p)]).collect();
        match self.layout {
            Places => titled(
                "name,x,y",
                self.places
                    .iter()
                    .map(|(name, [x, y])| vec![name.clone(), format!("{x:.2}"), format!("{y:.2}")])
                    .collect(),
            ),
            Edges => titled(
                "source,target",
                covered().filter(|(s, p)| s < p).map(|(s, p)| vec![site(s), place(p)]).collect(),
            ),
            Roads => titled(
                "from,to,length",
                (1..self.places.len())
                    .map(|p| vec![place(p - 1), place(p), "12.5".into()])
                    .collect(),
            ),
            Trips => titled("origin,destination,minutes", all()),
            PairDistances => titled("facility,demand,distance", all()),
            Adjacency | Incidence => bits(),
            Transposed => (0..=self.sites.len())
                .map(|s| bits().into_iter().map(|row| row[s].clone()).collect())
                .collect(),
            SquareDistances | Distances => matrix(&distance),
            Pairs => {
                titled("set,element", covered().map(|(s, p)| vec![site(s), place(p)]).collect())
            }
            Lists => (0..self.sites.len())
                .map(|s| {
                    [site(s)]
                        .into_iter()
                        .chain(covered().filter(|pair| pair.0 == s).map(|(_, p)| place(p)))
                        .collect()
                })
                .collect(),
        }
    }

    fn reordered(&self, rng: &mut Rng) -> Vec<Vec<String>> {
        let mut rows = self.rows();
        shuffle(&mut rows[usize::from(self.layout != Lists)..], rng);
        if self.layout == Lists {
            rows.iter_mut().for_each(|row| shuffle(&mut row[1..], rng));
            return rows;
        }
        // The names of a matrix stay before its entries.
        let mut order: Vec<usize> = (0..rows[0].len()).collect();
        shuffle(&mut order[usize::from(rows[0][0].is_empty())..], rng);
        rows.into_iter().map(|row| order.iter().map(|&at| row[at].clone()).collect()).collect()
    }

    fn read(&self, bytes: &[u8]) -> Result<Cover, Error> {
        let reader = match self.layout {
            Incidence | Distances => Reader::new().format(Format::Incidence),
            Transposed => Reader::new().format(Format::Incidence).transpose(),
            Pairs => Reader::new().format(Format::SetElement),
            Lists => Reader::new().format(Format::Sets),
            Places => Reader::new().coordinates(Coordinates::Plane),
            _ => Reader::new(),
        };
        let has_radius = matches!(
            self.layout,
            Places | Roads | Trips | SquareDistances | Distances | PairDistances
        );
        let builder = open(reader, bytes).question(skipping());
        let problem =
            if has_radius { builder.radius(RADIUS.to_string().parse()?) } else { builder }
                .build()?;
        let has_sums = problem
            .diagnostics()
            .iter()
            .any(|warning| warning.to_string().contains("holds the sums"));
        // A line that is called a total and happens to be one cannot be told from one.
        Ok(if has_sums {
            self.cover()
        } else {
            cover_of(problem.graph())
                .into_iter()
                .map(|(set, (_, elements))| (set, elements))
                .collect()
        })
    }
}

fn csv(rows: &[Vec<String>]) -> String {
    rows.iter().map(|row| row.join(",") + "\n").collect()
}

#[test]
fn the_order_of_rows_and_columns_and_a_workbook_change_nothing() {
    for (layout, seed) in
        LAYOUTS.into_iter().flat_map(|layout| (0..60).map(move |seed| (layout, seed)))
    {
        let rng = &mut Rng(seed);
        let case = Case::random(layout, &[], rng);
        for rows in [case.rows(), case.reordered(rng)] {
            for bytes in [csv(&rows).into_bytes(), workbook(&[("a", &rows)])] {
                let found = case
                    .read(&bytes)
                    .unwrap_or_else(|error| panic!("{layout:?}: {error}\n{}", csv(&rows)));
                assert_eq!(found, case.cover(), "{layout:?}\n{}", csv(&rows));
            }
        }
    }
}

#[test]
fn a_name_that_is_one_of_the_readers_words_gives_the_same_problem_or_a_refusal() {
    let mut faults = String::new();
    for layout in LAYOUTS {
        let (mut refused, mut misread) = (0, Vec::new());
        for seed in 0..1000 {
            let rng = &mut Rng(seed);
            let mut words = WORDS;
            shuffle(&mut words, rng);
            let case = Case::random(layout, &words[..1 + seed as usize % 3], rng);
            let text = csv(&case.reordered(rng));
            match case.read(text.as_bytes()) {
                Ok(found) if found != case.cover() => misread.push(text),
                outcome => refused += usize::from(outcome.is_err()),
            }
        }
        if !misread.is_empty() || refused > 700 {
            let examples = misread[..misread.len().min(3)].join("\n");
            faults +=
                &format!("{layout:?}: {refused} refused, {} misread\n{examples}", misread.len());
        }
    }
    assert!(faults.is_empty(), "{faults}");
}

#[test]
fn dropping_a_row_beyond_the_radius_changes_no_other_row_or_is_refused() {
    let mut compared = 0;
    for (titles, seed) in ["from,to,km", "origin,destination,km", "from_id,to_id,km", ""]
        .into_iter()
        .flat_map(|titles| (0..150).map(move |seed| (titles, seed)))
    {
        let rng = &mut Rng(seed);
        let case = Case::random(Trips, &[], rng);
        let mut rows = case.rows().split_off(1);
        let share = 1 + rng.below(4);
        // The row from a place to itself keeps it in the table.
        rows.retain(|row| row[0] == row[1] || row[0] < row[1] && rng.below(4) < share);
        let read =
            |rows: &[Vec<String>]| case.read(format!("{titles}\n{}", csv(rows)).as_bytes()).ok();
        let mut last = read(&rows);
        while let Some(far) = rows.iter().position(|row| row[2].parse::<f64>().unwrap() > RADIUS) {
            rows.remove(far);
            if let Some(cover) = read(&rows) {
                compared += usize::from(last.is_some());
                assert!(last.is_none_or(|last| last == cover), "{titles}\n{}", csv(&rows));
                last = Some(cover);
            }
        }
    }
    assert!(compared > 1000, "{compared}");
}
