//! From inputs, a threshold and a question to a [`Problem`].

use std::io::Read;

use super::Problem;
use super::assembly::Assembly;
use super::coordinates::{self, Clue};
use super::doubts::Doubt;
use super::reader::Reader;
use super::side_inputs::{SideInput, SideInputs};
use super::travel::{self, StreetNetwork, Travel, TripDirection};
use crate::base::diagnostic::{Diagnostic, Input};
use crate::base::error::{Error, ErrorKind};
use crate::base::memory::try_push;
use crate::base::message::message;
use crate::base::setting::Setting;
use crate::io::kind::Coordinates;
use crate::io::parse::{self, Stream};
use crate::io::parsed::{
    Content, Directions, Located, Network, PairValues, Pairs, Parsed, ValueLayout,
};
use crate::io::roles::ColumnRole;
use crate::io::settings::{Expected, Settings};
use crate::model::cost::{Cost, Decimal, Quantity, Units};
use crate::model::edges::{Edges, check_size};
use crate::model::geography::Surface;
use crate::model::graph::Graph;
use crate::model::names::Side;
use crate::model::places::Places;
use crate::model::question::Question;
use crate::model::radius::{Radius, Threshold};

/// The inputs that name things of the main one, in the order in which they are read.
const LISTS: &[Input] = &[
    Input::Vertices,
    Input::Costs,
    Input::Weights,
    Input::Required,
    Input::Forbidden,
    Input::Sites,
    Input::Targets,
];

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
    origin: Result<Origin<'a>, Error>,
    /// That of the main input. It also holds the threshold and the sites, whatever that input is.
    reader: Reader<'a>,
    sides: SideInputs<'a>,
    names: Option<Vec<Vec<u8>>>,
    element_names: Option<Vec<Vec<u8>>>,
    costs: Option<Vec<Decimal>>,
    weights: Option<Vec<Decimal>>,
    question: Option<Question>,
    is_for_curve: bool,
    defers_reach: bool,
    existing: Option<Places>,
    travel: Option<Travel>,
    /// The input that will have the distances, if a later builder gets that.
    later_travel: Option<Input>,
    /// The input that has the distances, once that is known.
    travel_input: Option<Input>,
    direction: Option<TripDirection>,
    snap: Option<Radius>,
}

pub(crate) enum Origin<'a> {
    File(Stream<'a>),
    Parsed(Box<Parsed>),
    /// It may lack its pairs.
    Draft(Box<Problem>),
}

impl<'a> ProblemBuilder<'a> {
    pub(crate) fn new(origin: Result<Origin<'a>, Error>, reader: Reader<'a>) -> Self {
        Self {
            origin,
            reader,
            sides: SideInputs::default(),
            names: None,
            element_names: None,
            costs: None,
            weights: None,
            question: None,
            is_for_curve: false,
            defers_reach: false,
            existing: None,
            travel: None,
            later_travel: None,
            travel_input: None,
            direction: None,
            snap: None,
        }
    }

    pub(crate) fn from_content(content: Result<Content, Error>) -> Self {
        Self::new(content.map(|content| Origin::Parsed(Parsed::of(content).into())), Reader::new())
    }

    /// Starts from a file, in any [`Format`](crate::Format). The reader's callback for warnings gets those of
    /// all inputs.
    pub fn from_file(reader: Reader<'a>, source: impl Read + 'a) -> Self {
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
                Content::Network(Network {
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

    /// Keeps the directions of the edges of a file, or of [`from_lengths`](Self::from_lengths).
    pub fn directed(mut self) -> Self {
        if let Ok(Origin::Parsed(parsed)) = &mut self.origin
            && let Content::Network(network) = &mut parsed.content
        {
            network.directions = Directions::Followed(vec![true; network.edges.as_slice().len()]);
        }
        Self { reader: self.reader.directed(), ..self }
    }

    /// As [`Reader::radius`].
    pub fn radius(self, radius: Radius) -> Self {
        Self { reader: self.reader.radius(radius), ..self }
    }

    /// As [`Reader::at_least`].
    pub fn at_least(self, score: f64) -> Self {
        Self { reader: self.reader.at_least(score), ..self }
    }

    #[cfg(feature = "python")]
    pub(crate) fn threshold(self, threshold: Option<Threshold>) -> Self {
        Self { reader: threshold.into_iter().fold(self.reader, Reader::with_threshold), ..self }
    }

    /// As [`Reader::sites`].
    pub fn sites(self, sites: Places) -> Self {
        Self { reader: self.reader.sites(sites), ..self }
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

    #[cfg(feature = "python")]
    pub(crate) fn travel(self, travel: Option<Travel>) -> Self {
        Self { travel, ..self }
    }

    #[cfg(feature = "python")]
    pub(crate) fn later_travel(self, input: Option<Input>) -> Self {
        Self { later_travel: input, ..self }
    }

    /// Reads a further input from a file. The names of a list are added to those in the question. `reader`
    /// takes over the main reader's decimal mark, and its sheet if the main input is no workbook.
    pub fn file(self, input: Input, reader: Reader<'a>, source: impl Read + 'a) -> Self {
        self.stream(input, reader, Stream::of(source))
    }

    pub(crate) fn stream(mut self, input: Input, reader: Reader<'a>, stream: Stream<'a>) -> Self {
        if input == Input::Main {
            self.origin = Err(Error::unsupported("a problem has just one main input"));
        }
        self.sides.unread.push(SideInput { input, reader, stream });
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
    pub fn costs(self, costs: impl IntoIterator<Item = Cost>) -> Self {
        self.amounts(Quantity::Cost, costs.into_iter().map(Decimal::from).collect())
    }

    /// As [`Graph::set_weights`].
    pub fn weights(self, weights: impl IntoIterator<Item = Cost>) -> Self {
        self.amounts(Quantity::Weight, weights.into_iter().map(Decimal::from).collect())
    }

    pub(crate) fn amounts(self, quantity: Quantity, amounts: Vec<Decimal>) -> Self {
        match quantity {
            Quantity::Cost => Self { costs: Some(amounts), ..self },
            Quantity::Weight => Self { weights: Some(amounts), ..self },
        }
    }

    /// Sets the question. An element that no set holds is an error only if that needs it.
    pub fn question(self, question: Question) -> Self {
        Self { question: Some(question), ..self }
    }

    /// Says that the problem is for a [curve](Question::curve), so weights count and elements may stay uncovered.
    pub fn for_curve(self) -> Self {
        Self { is_for_curve: true, ..self }
    }

    /// The caller does not know yet what will be asked, and checks each time that the elements are within reach.
    #[cfg(feature = "python")]
    pub(crate) fn defer_reach(self) -> Self {
        Self { defers_reach: true, ..self }
    }

    /// Receives each warning, also those that come before an error.
    pub fn on_diagnostic(self, callback: impl FnMut(&Diagnostic) + 'a) -> Self {
        Self { reader: self.reader.on_diagnostic(callback), ..self }
    }

    /// Reads the inputs, and applies the threshold.
    ///
    /// # Errors
    /// If an input cannot be read, the inputs and the question do not go together, or no set holds an
    /// element that has to be covered. [`Error::input`] tells which input is at fault.
    pub fn build(mut self) -> Result<Problem, Error> {
        let has_question = self.question.is_some();
        let asked = self.reader.threshold;
        let mut problem = self.draft()?;
        let threshold = asked.or(self.reader.threshold).or(problem
            .graph
            .distances
            .as_ref()
            .map(|all| all.threshold)
            .filter(|_| self.has_further_places()));
        self.complete(&mut problem)?;
        let told = problem.diagnostics.len();
        let mut problem = problem.linked(threshold)?;
        if !self.defers_reach {
            problem.check_reach()?;
            problem.diagnostics.extend(problem.gaps());
            problem
                .diagnostics
                .extend(problem.idle_weights().filter(|_| has_question && !self.is_for_curve));
        }
        problem.diagnostics[told..].iter().for_each(&mut self.reader.callbacks.on_diagnostic);
        Ok(problem)
    }

    /// All but the existing sites, the distances of another input, and the pairs. It takes its inputs out of the builder.
    pub(crate) fn draft(&mut self) -> Result<Problem, Error> {
        let mut problem = self.telling(Self::read_inputs)?;
        self.sides.hand_over(&mut problem);
        Ok(problem)
    }

    fn complete(&mut self, problem: &mut Problem) -> Result<(), Error> {
        self.telling(|builder| builder.add_existing_and_travel(problem))?;
        self.sides.hand_over(problem);
        problem.question.check(&problem.graph)?;
        problem.check_budget()
    }

    /// The findings of each reader are told afterwards, with their input.
    fn telling<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T, Error>) -> Result<T, Error> {
        let mut on_diagnostic =
            std::mem::replace(&mut self.reader.callbacks.on_diagnostic, Box::new(|_| {}));
        let outcome = read(self);
        self.sides.diagnostics.iter().for_each(&mut on_diagnostic);
        self.reader.callbacks.on_diagnostic = on_diagnostic;
        outcome
    }

    fn has_further_places(&self) -> bool {
        self.existing.is_some() || self.sides.has(Input::Existing) || self.travel.is_some()
    }

    /// The input that has the distances, if that is not the main one. Such places are read with an open radius.
    fn prepare_travel(&mut self) -> Result<(), Error> {
        let files =
            [Input::Distances, Input::Network].into_iter().filter(|&input| self.sides.has(input));
        let inputs: Vec<Input> =
            files.chain(self.travel.as_ref().map(Travel::input)).chain(self.later_travel).collect();
        let cause = match (&inputs[..], self.reader.threshold) {
            (inputs, _) if self.snap.is_some() && !inputs.contains(&Input::Network) => {
                message!("{} needs {}", Setting::Snap, Setting::Network)
            }
            ([], _) if self.direction.is_some() => message!(
                "{} needs {} or {}",
                self.direction.map(TripDirection::setting),
                Setting::Network,
                Setting::Distances
            ),
            ([], _) => return Ok(()),
            (&[input], Some(threshold)) if threshold.has_unit() => {
                message!(
                    "the distances of {} have no known unit, so give {} as a bare number in theirs",
                    travel::setting_of(input),
                    Setting::Radius
                )
            }
            (&[input], Some(Threshold::Radius(_))) => {
                self.reader = std::mem::take(&mut self.reader)
                    .with_threshold(Threshold::Radius(Radius::OPEN));
                self.reader.settings.expected =
                    if input == Input::Network { Expected::Places } else { Expected::NamedPlaces };
                self.travel_input = Some(input);
                return Ok(());
            }
            (&[input], _) => message!(
                "{} needs {}, or {}",
                travel::setting_of(input),
                Setting::Radius,
                Setting::LeastRadius
            ),
            _ => message!("{} does not work with {}", Setting::Distances, Setting::Network),
        };
        Err(Error::unsupported(cause))
    }

    fn add_existing_and_travel(&mut self, problem: &mut Problem) -> Result<(), Error> {
        let is_on_map = problem.graph.is_on_map();
        let listed = if is_on_map { self.sides.read_places(Input::Existing)? } else { None };
        let surface = problem
            .graph
            .geography
            .as_ref()
            .filter(|_| problem.graph.has_places())
            .map(|own| own.surface);
        let settled = |(located, settings): (Located, Settings)| {
            coordinates::settle(located, surface.map_or(Clue::None, Clue::Surface), &settings)
        };
        let listed = listed
            .map(settled)
            .transpose()
            .map_err(|error| error.in_input(Input::Existing))?
            .map(|(places, _)| places);
        for sites in listed.into_iter().chain(self.existing.take()) {
            problem.add_existing(sites).map_err(|error| error.in_input(Input::Existing))?;
        }
        self.sides.read_lists(&[Input::Existing], problem)?;
        let Some(input) = self.travel_input else { return Ok(()) };
        if !is_on_map {
            let cause =
                message!("{} needs a table of places, and this is none", travel::setting_of(input));
            return Err(Error::unsupported(cause));
        }
        problem.is_towards_sites = self.direction == Some(TripDirection::TowardsSites);
        if let Some(SideInput { mut reader, stream, .. }) = self.sides.take(input) {
            let outcome = reader.travel(input, problem, self.direction, stream);
            self.sides.note(input, &mut reader);
            self.travel = Some(outcome.map_err(|error| error.in_input(input))?);
        }
        let mut found = Vec::new();
        let outcome = self
            .travel
            .take()
            .map_or(Ok(()), |travel| problem.take_distances_from(travel, self.snap, &mut found));
        self.sides.diagnostics.extend(found.into_iter().map(|own| Diagnostic { input, ..own }));
        outcome.map_err(|error| error.in_input(input))
    }

    fn read_inputs(&mut self) -> Result<Problem, Error> {
        if self.question.as_ref().is_some_and(|question| question.least_radius) {
            self.reader.leave_radius_open();
        }
        self.prepare_travel()?;
        let allows_gaps = self.allows_gaps();
        let has_file_of_sites = self.sides.has(Input::Sites);
        let mut problem = self.read_main(allows_gaps)?;
        problem.allows_gaps |= allows_gaps;
        if let (Some(threshold), None) =
            (self.reader.threshold.filter(|own| !own.is_open()), &problem.graph.distances)
        {
            let measure = threshold.measure();
            let cause = message!(
                "{} needs a {} for each pair, and this format has none",
                measure.setting(),
                measure.noun()
            );
            return Err(Error::unsupported(cause));
        }
        let graph = &mut problem.graph;
        if has_file_of_sites && !self.sides.has(Input::Sites) {
            self.element_names = self.element_names.take().or(self.names.take());
        }
        self.names.take().map_or(Ok(()), |names| graph.set_names(names))?;
        self.element_names.take().map_or(Ok(()), |names| graph.set_element_names(names))?;
        problem.question = self.question.take().unwrap_or(problem.question);
        self.sides.read_lists(LISTS, &mut problem)?;
        let graph = &mut problem.graph;
        if let Some(costs) = self.costs.take() {
            graph.set_units(self.in_units(Quantity::Cost, costs, graph.vertex_count())?);
        }
        if let Some(weights) = self.weights.take() {
            graph.weights =
                Some(self.in_units(Quantity::Weight, weights, graph.element_count())?.into());
        }
        let columns = self.sides.tables.iter().flat_map(|(_, roles)| &roles.columns);
        let title = columns
            .filter(|column| column.role == ColumnRole::Weight)
            .find_map(|column| column.title.clone());
        graph.titles.weight =
            title.or(self.reader.settings.weight_attribute.clone()).or(graph.titles.weight.take());
        Ok(problem)
    }

    fn allows_gaps(&self) -> bool {
        let excuses = |question: &Question| {
            question.skip_unreachable || question.is_partial() || question.targets.is_some()
        };
        self.reader.skips_unreachable
            || self.is_for_curve
            || self.sides.has(Input::Targets)
            || self.question.as_ref().is_some_and(excuses)
    }

    fn read_main(&mut self, allows_gaps: bool) -> Result<Problem, Error> {
        let used = Err(Error::unsupported("the builder has been used"));
        let origin = std::mem::replace(&mut self.origin, used)?;
        let Self { reader, sides, question, .. } = self;
        reader.settings.skips_unplaced |=
            question.as_ref().is_some_and(|question| question.skip_unreachable);
        sides.share(&mut reader.settings);
        let sites = sides.read_places(Input::Sites)?;
        let sites = sites.or_else(|| Some((reader.sites.take()?.into(), Settings::default())));
        let mut reading = None;
        let mut parsed = match origin {
            Origin::Draft(problem) if sites.is_none() => return Ok(*problem),
            Origin::Draft(_) => {
                return Err(Error::unsupported(message!("{} is for places", Setting::Sites)));
            }
            Origin::Parsed(parsed) => *parsed,
            Origin::File(stream) => {
                reader.settings.has_sites = sites.is_some();
                let outcome = reader.scan(stream, parse::main_input);
                if let (Some(sheet), None) = (&reader.settings.sheet, &reader.findings.roles.sheet)
                {
                    sides.share_sheet(sheet);
                }
                reading = reader.findings.reading.take();
                sides.note(Input::Main, reader);
                outcome?
            }
        };
        let clue = if self.travel_input.is_some() { Clue::None } else { reader.clue() };
        let mut doubts = Vec::new();
        let mut is_in_metres = false;
        let mut surface = None;
        if let Content::Places(located) = &mut parsed.content {
            let declared = sites.as_ref().filter(|(sites, _)| {
                sites.open.is_none() && sites.places.has_positions() && located.open.is_some()
            });
            let clue = declared.map_or(clue, |(sites, _)| Clue::Surface(sites.places.surface));
            let unsettled =
                std::mem::replace(located, Places::at(Vec::new(), Surface::Sphere).into());
            let (places, is_assumed) = coordinates::settle(unsettled, clue, &reader.settings)?;
            doubts.extend(is_assumed.then_some(Doubt::Degrees));
            is_in_metres = reader.settings.coordinates == Some(Coordinates::Plane)
                && !places.surface.is_sphere();
            surface = Some(places.surface).filter(|_| places.has_positions());
            *located = places.into();
        }
        let settled = |(located, settings): (Located, Settings)| {
            coordinates::settle(located, surface.map_or(clue, Clue::Surface), &settings)
        };
        let sites = sites.map(settled).transpose().map_err(|error| error.in_input(Input::Sites))?;
        let assembly = Assembly {
            threshold: reader.threshold.map(|threshold| super::in_unit(threshold, is_in_metres)),
            sites: sites.map(|(places, _)| places),
            needs_all: !allows_gaps && !self.defers_reach,
            keeps_zeros: reader.settings.keeps_zeros,
            diagnostics: Vec::new(),
            doubts,
        };
        let mut problem = assembly.problem(parsed)?;
        sides.diagnostics.append(&mut problem.diagnostics);
        Ok(Problem {
            reading,
            is_in_metres,
            is_layout_given: reader.settings.is_layout_given(),
            ..problem
        })
    }

    fn in_units(
        &mut self,
        quantity: Quantity,
        amounts: Vec<Decimal>,
        count: usize,
    ) -> Result<Units, Error> {
        let units = Units::of(amounts.into_iter().map(Ok), count, quantity)?;
        self.sides.diagnostics.extend(units.rounding(quantity));
        Ok(units)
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
