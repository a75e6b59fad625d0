//! What goes into a [`Problem`]: inputs, a threshold and a question.

use std::io::Read;

use super::Problem;
use super::reader::Reader;
use super::side_inputs::{SideInput, SideInputs};
use super::travel::{StreetNetwork, Travel, TripDirection};
use crate::base::diagnostic::{Diagnostic, Input};
use crate::base::error::{Error, ErrorKind};
use crate::base::memory::try_push;
use crate::base::message::message;
use crate::io::kind::Format;
use crate::io::parse::Stream;
use crate::io::parsed::{Content, Directions, EdgeList, PairValues, Pairs, Parsed, ValueLayout};
use crate::io::settings::Settings;
use crate::model::cost::{Cost, Decimal, Quantity};
use crate::model::edges::{Edges, check_size};
use crate::model::graph::Graph;
use crate::model::names::Side;
use crate::model::places::Places;
use crate::model::question::Question;
use crate::model::radius::{Radius, Threshold};

/// Assembles a [`Problem`] from a main input and all that goes with it. The command and the Python package
/// use it too.
///
/// ```
/// use domset::{Options, Places, ProblemBuilder, Question};
///
/// let towns = Places::in_plane([(0.0, 0.0), (6.0, 8.0), (90.0, 0.0)])?;
/// let problem = ProblemBuilder::from_places(towns)
///     .sites(Places::in_plane([(9.0, 9.0), (3.0, 4.0)])?)
///     .radius("5".parse()?)
///     .question(Question::default().with_skip_unreachable(true))
///     .build()?;
/// assert_eq!(problem.question().solve(problem.graph(), &Options::default())?.vertices, [1]);
/// assert_eq!(problem.diagnostics()[0].to_string(), "no set reaches 1 of the elements, such as '3'");
/// assert!(problem.with_radius("100".parse()?)?.diagnostics().is_empty());
/// # Ok::<(), domset::Error>(())
/// ```
#[must_use]
pub struct ProblemBuilder<'a> {
    pub(super) origin: Option<Result<Origin<'a>, Error>>,
    /// Those of the main input.
    pub(super) settings: Settings,
    pub(super) sides: SideInputs<'a>,
    pub(crate) threshold: Option<Threshold>,
    pub(super) sites: Option<Places>,
    pub(super) existing: Option<Places>,
    pub(super) names: Option<Vec<Vec<u8>>>,
    pub(super) element_names: Option<Vec<Vec<u8>>>,
    pub(crate) amounts: Vec<(Quantity, Vec<Decimal>)>,
    pub(super) question: Option<Question>,
    pub(super) is_for_curve: bool,
    /// Whether the caller checks itself, for each question, that the elements are within reach.
    pub(crate) defers_reach: bool,
    pub(crate) travel: Option<Travel>,
    /// The input that will have the distances, if a later builder gets that.
    pub(crate) later_travel: Option<Input>,
    pub(super) direction: Option<TripDirection>,
    pub(crate) snap: Option<Radius>,
    pub(super) on_header: Box<dyn FnMut(Format, usize) + 'a>,
    on_diagnostic: Box<dyn FnMut(&Diagnostic) + 'a>,
}

pub(crate) enum Origin<'a> {
    File(Stream<'a>),
    Parsed(Box<Parsed>),
    /// It may lack its pairs.
    Draft(Box<Problem>),
}

impl<'a> ProblemBuilder<'a> {
    pub(crate) fn new(origin: Result<Origin<'a>, Error>, reader: Reader) -> Self {
        Self {
            origin: Some(origin),
            settings: reader.settings,
            sides: SideInputs::default(),
            threshold: None,
            sites: None,
            existing: None,
            names: None,
            element_names: None,
            amounts: Vec::new(),
            question: None,
            is_for_curve: false,
            defers_reach: false,
            travel: None,
            later_travel: None,
            direction: None,
            snap: None,
            on_header: Box::new(|_, _| {}),
            on_diagnostic: Box::new(|_| {}),
        }
    }

    fn from_content(content: Result<Content, Error>) -> Self {
        Self::new(content.map(|content| Origin::Parsed(Parsed::of(content).into())), Reader::new())
    }

    /// Starts from a file, in any [`Format`]. It needs no buffering.
    pub fn from_file(reader: Reader, source: impl Read + 'a) -> Self {
        Self::new(Ok(Origin::File(Stream::of(source))), reader)
    }

    /// Starts from a graph. One that was made with a radius can be given another.
    pub fn from_graph(graph: Graph) -> Self {
        Self::new(Ok(Origin::Draft(Problem::of(graph).into())), Reader::new())
    }

    /// Starts from places. They need a [`radius`](Self::radius), or the question of the least one.
    pub fn from_places(places: Places) -> Self {
        Self::from_content(Ok(Content::Places(places.into())))
    }

    /// Starts from edges between the vertices `0..vertices`, each with a value. Under a [`radius`](Self::radius)
    /// those are lengths, which add up along paths, and under [`at_least`](Self::at_least) they are scores.
    pub fn from_lengths(vertices: usize, edges: impl IntoIterator<Item = (u32, u32, f64)>) -> Self {
        Self::from_content(valued([vertices; 2], edges, ValueLayout::Edges).map(
            |(edges, values)| {
                Content::Network(EdgeList {
                    vertices: Side::numbered(vertices),
                    edges,
                    directions: Directions::Ignored,
                    values: Some(values),
                })
            },
        ))
    }

    /// Starts from the distance or score between a set and an element, for the pairs that have one.
    pub fn from_entries(
        sets: usize,
        elements: usize,
        entries: impl IntoIterator<Item = (u32, u32, f64)>,
    ) -> Self {
        Self::from_content(valued([sets, elements], entries, ValueLayout::Entries).map(
            |(mut pairs, values)| {
                pairs.reverse_each();
                let [sets, elements] = [sets, elements].map(Side::numbered);
                Content::Pairs(Pairs { sets, elements, pairs, values: Some(values) })
            },
        ))
    }

    /// Keeps the directions of the edges of a file, or of [`from_lengths`](Self::from_lengths). Those that a
    /// file declares undirected point both ways.
    pub fn directed(mut self) -> Self {
        if let Some(Ok(Origin::Parsed(parsed))) = &mut self.origin
            && let Content::Network(network) = &mut parsed.content
        {
            network.directions = Directions::Followed(vec![true; network.edges.as_slice().len()]);
        }
        self.settings.is_directed = Some(true);
        self
    }

    /// Lets each edge count both ways, also where the file gives it a direction.
    pub fn undirected(mut self) -> Self {
        self.settings.is_directed = Some(false);
        self
    }

    /// A set covers what is at most `radius` away: among places, along edges with lengths, or by the entries of a
    /// matrix or a table of pairs.
    pub fn radius(self, radius: Radius) -> Self {
        Self { threshold: Some(Threshold::Radius(radius)), ..self }
    }

    /// Keeps only the edges or entries with a score of at least this. It takes the place of a radius.
    pub fn at_least(self, score: f64) -> Self {
        Self { threshold: Some(Threshold::AtLeast(score)), ..self }
    }

    /// The candidates for a problem of places, which also have the costs.
    pub fn sites(self, sites: Places) -> Self {
        Self { sites: Some(sites), ..self }
    }

    /// Adds sites that are there already to a problem of places. They come after the candidates, and become the
    /// question's [`existing`](Question::existing) ones. One with the name and position of a candidate is that one.
    pub fn existing(self, sites: Places) -> Self {
        Self { existing: Some(sites), ..self }
    }

    /// Takes the distances of a problem of places from these rows of a site, a place and their distance. A pair that has
    /// none is out of reach. The radius is a bare number in their unit.
    pub fn distances(self, entries: impl IntoIterator<Item = (u32, u32, f64)>) -> Self {
        Self { travel: Some(Travel::Table(trips(entries))), ..self }
    }

    /// Takes them along streets instead. Each arc leads one way, from one of the `nodes` to another, and has a length.
    /// Every place and site is moved to its nearest node, at no cost, if that is [near enough](Self::snap).
    pub fn network(self, nodes: Places, arcs: impl IntoIterator<Item = (u32, u32, f64)>) -> Self {
        let network = StreetNetwork { nodes, arcs: trips(arcs) };
        Self { travel: Some(Travel::Streets(Box::new(network))), ..self }
    }

    /// Trips along a network run from the places to the sites. So do those of a file of distances that has both ways.
    pub fn towards_sites(self) -> Self {
        Self { direction: Some(TripDirection::TowardsSites), ..self }
    }

    /// In a file of distances whose names fit both ways, the sites come first.
    pub fn from_sites(self) -> Self {
        Self { direction: Some(TripDirection::FromSites), ..self }
    }

    /// How far a place or a site may be from its nearest node of the streets; 500 m unless changed.
    pub fn snap(self, length: Radius) -> Self {
        Self { snap: Some(length), ..self }
    }

    /// Reads a further input from a file. The names of a list are added to those in the question. `reader`
    /// takes over the main reader's decimal mark, and its sheet if the main input is no workbook.
    pub fn file(self, input: Input, reader: Reader, source: impl Read + 'a) -> Self {
        self.stream(input, reader, Stream::of(source))
    }

    pub(crate) fn stream(mut self, input: Input, reader: Reader, stream: Stream<'a>) -> Self {
        if input == Input::Main {
            self.origin = Some(Err(Error::unsupported("a problem has just one main input")));
        }
        self.sides.unread.push(SideInput { input, settings: reader.settings, stream });
        self
    }

    /// As [`Graph::set_names`]. If a file has a table of sites, these are the names of the places.
    pub fn names(self, names: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Self {
        Self { names: Some(owned(names)), ..self }
    }

    /// As [`Graph::set_element_names`].
    pub fn element_names(self, names: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Self {
        Self { element_names: Some(owned(names)), ..self }
    }

    /// As [`Graph::set_costs`].
    pub fn costs(mut self, costs: impl IntoIterator<Item = Cost>) -> Self {
        self.amounts.push((Quantity::Cost, costs.into_iter().map(Decimal::from).collect()));
        self
    }

    /// As [`Graph::set_weights`].
    pub fn weights(mut self, weights: impl IntoIterator<Item = Cost>) -> Self {
        self.amounts.push((Quantity::Weight, weights.into_iter().map(Decimal::from).collect()));
        self
    }

    /// Sets the question. An element that no set holds is an error only if that needs it.
    pub fn question(self, question: Question) -> Self {
        Self { question: Some(question), ..self }
    }

    /// Says that the problem is for a [curve](Question::curve), so weights count and elements may stay uncovered.
    pub fn for_curve(self) -> Self {
        Self { is_for_curve: true, ..self }
    }

    /// Receives the format and N as soon as a header shows that the vertices are named 1 to N.
    pub fn on_header(self, callback: impl FnMut(Format, usize) + 'a) -> Self {
        Self { on_header: Box::new(callback), ..self }
    }

    /// Receives each warning, also those that come before an error.
    pub fn on_diagnostic(self, callback: impl FnMut(&Diagnostic) + 'a) -> Self {
        Self { on_diagnostic: Box::new(callback), ..self }
    }

    /// Reads the inputs, and applies the threshold.
    ///
    /// # Errors
    /// If an input cannot be read, the inputs and the question do not go together, or no set holds an
    /// element that has to be covered. [`Error::input`] tells which input is at fault.
    pub fn build(mut self) -> Result<Problem, Error> {
        let outcome = self.assemble();
        for diagnostic in
            outcome.as_ref().map_or(&self.sides.diagnostics, |problem| &problem.diagnostics)
        {
            (self.on_diagnostic)(diagnostic);
        }
        outcome
    }

    /// The first half of [`build`](Self::build), for a caller that needs the names before it can ask.
    #[cfg(feature = "python")]
    pub(crate) fn build_draft(mut self) -> Result<Problem, Error> {
        let problem = self.draft()?;
        Ok(Problem { diagnostics: self.sides.diagnostics, ..problem })
    }
}

fn trips(all: impl IntoIterator<Item = (u32, u32, f64)>) -> Vec<([u32; 2], f64)> {
    all.into_iter().map(|(from, to, distance)| ([from, to], distance)).collect()
}

fn owned(names: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Vec<Vec<u8>> {
    names.into_iter().map(|name| name.as_ref().to_vec()).collect()
}

/// The pairs, whose ends must be below these counts, and their values.
fn valued(
    counts: [usize; 2],
    all: impl IntoIterator<Item = (u32, u32, f64)>,
    layout: ValueLayout,
) -> Result<(Edges, PairValues), Error> {
    check_size(counts[0].max(counts[1]) as u64, 0)?;
    let mut pairs = Edges::default();
    let mut numbers = Vec::new();
    for (first, second, value) in all {
        if first as usize >= counts[0] || second as usize >= counts[1] {
            let cause = message!(
                "the pair ({}, {}) is out of range for {} by {}",
                first,
                second,
                counts[0],
                counts[1]
            );
            return Err(Error::new(ErrorKind::Malformed, cause));
        }
        pairs.push(first, second)?;
        // This turns a negative zero into zero.
        try_push(&mut numbers, value + 0.0)?;
    }
    Ok((pairs, PairValues { numbers, layout, title: None }))
}
