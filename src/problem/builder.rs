//! From inputs, a threshold and a question to a [`Problem`].

use std::io::Read;

use super::Problem;
use super::assembly::{Assembly, Found};
use super::reader::Reader;
use super::side_inputs::{SideInput, SideInputs};
use crate::base::diagnostic::{Diagnostic, Input};
use crate::base::error::{Error, ErrorKind};
use crate::base::memory::try_push;
use crate::base::message::message;
use crate::base::setting::Setting;
use crate::io::parse;
use crate::io::parsed::{Content, Network, PairValues, Pairs, Parsed, ValueLayout};
use crate::model::cost::{Cost, Decimal, Quantity, Units};
use crate::model::edges::{Edges, check_size};
use crate::model::graph::Graph;

use crate::model::names::Side;
use crate::model::places::Places;
use crate::model::question::Question;
use crate::model::radius::Radius;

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
}

pub(crate) enum Origin<'a> {
    File(Box<dyn Read + 'a>),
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
        }
    }

    pub(crate) fn from_content(content: Result<Content, Error>) -> Self {
        Self::new(content.map(|content| Origin::Parsed(Parsed::of(content).into())), Reader::new())
    }

    /// Starts from a file, in any [`Format`](crate::Format). The reader's callback for warnings gets those of
    /// all inputs.
    pub fn from_file(reader: Reader<'a>, source: impl Read + 'a) -> Self {
        Self::new(Ok(Origin::File(Box::new(source))), reader)
    }

    /// Starts from a graph. One that was made with a radius can be given another.
    pub fn from_graph(graph: Graph) -> Self {
        Self::new(Ok(Origin::Draft(Problem::of(graph).into())), Reader::new())
    }

    /// Starts from places. They need a [`radius`](Self::radius), or the question of the least one.
    pub fn from_places(places: Places) -> Self {
        Self::from_content(Ok(Content::Places(places)))
    }

    /// Starts from edges between the vertices `0..vertices`, each with a value. Under a [`radius`](Self::radius)
    /// those are lengths, which add up along paths, and under [`at_least`](Self::at_least) they are scores.
    pub fn from_lengths(vertices: usize, edges: impl IntoIterator<Item = (u32, u32, f64)>) -> Self {
        Self::from_content(valued([vertices; 2], edges, ValueLayout::Edges).map(
            |(edges, values)| {
                Content::Network(Network {
                    vertices: Side::numbered(vertices),
                    edges,
                    is_one_way: None,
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
            network.is_one_way = Some(vec![true; network.edges.as_slice().len()]);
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
    pub(crate) fn threshold(self, threshold: Option<crate::model::radius::Threshold>) -> Self {
        Self { reader: threshold.into_iter().fold(self.reader, Reader::with_threshold), ..self }
    }

    /// As [`Reader::sites`].
    pub fn sites(self, sites: Places) -> Self {
        Self { reader: self.reader.sites(sites), ..self }
    }

    /// Reads a further input from a file. The names of a list are added to those in the question. `reader`
    /// takes over the main reader's decimal mark, and its sheet if the main input is no workbook.
    pub fn file(mut self, input: Input, reader: Reader<'a>, source: impl Read + 'a) -> Self {
        if input == Input::Main {
            self.origin =
                Err(Error::new(ErrorKind::Unsupported, "a problem has just one main input"));
        }
        self.sides.unread.push(SideInput { input, reader, source: Box::new(source) });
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

    /// The roles of the columns of a table that the caller has taken apart itself.
    #[cfg(feature = "python")]
    pub(crate) fn table(mut self, input: Input, roles: crate::io::roles::Roles) -> Self {
        self.sides.tables.push((input, roles));
        self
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
        let problem = self.draft()?;
        let threshold = self.reader.threshold;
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

    /// All but the pairs under a threshold. It takes the inputs out of the builder.
    pub(crate) fn draft(&mut self) -> Result<Problem, Error> {
        // The findings of each reader are told below, with their input.
        let mut on_diagnostic =
            std::mem::replace(&mut self.reader.callbacks.on_diagnostic, Box::new(|_| {}));
        let outcome = self.read_inputs();
        self.sides.diagnostics.iter().for_each(&mut on_diagnostic);
        self.reader.callbacks.on_diagnostic = on_diagnostic;
        let mut problem = outcome?;
        problem.diagnostics.append(&mut self.sides.diagnostics);
        problem.tables.append(&mut self.sides.tables);
        Ok(problem)
    }

    fn read_inputs(&mut self) -> Result<Problem, Error> {
        if self.question.as_ref().is_some_and(|question| question.least_radius) {
            self.reader.leave_radius_open();
        }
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
            return Err(Error::new(ErrorKind::Unsupported, cause));
        }
        let graph = &mut problem.graph;
        if has_file_of_sites && !self.sides.has(Input::Sites) {
            self.element_names = self.element_names.take().or(self.names.take());
        }
        self.names.take().map_or(Ok(()), |names| graph.set_names(names))?;
        self.element_names.take().map_or(Ok(()), |names| graph.set_element_names(names))?;
        problem.question = self.question.take().unwrap_or(problem.question);
        self.sides.read_rest(&mut problem)?;
        let graph = &mut problem.graph;
        if let Some(costs) = self.costs.take() {
            graph.set_units(self.in_units(Quantity::Cost, costs, graph.vertex_count())?);
        }
        if let Some(weights) = self.weights.take() {
            graph.weights =
                Some(self.in_units(Quantity::Weight, weights, graph.element_count())?.into());
        }
        problem.question.check(&problem.graph)?;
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
        let used = Err(Error::new(ErrorKind::Unsupported, "the builder has been used"));
        let origin = std::mem::replace(&mut self.origin, used)?;
        let Self { reader, sides, question, .. } = self;
        reader.settings.skips_unplaced |=
            question.as_ref().is_some_and(|question| question.skip_unreachable);
        sides.share(&mut reader.settings);
        let sites = sides.read_sites(reader.threshold)?.or(reader.sites.take());
        let mut reading = None;
        let parsed = match origin {
            Origin::Draft(problem) if sites.is_none() => return Ok(*problem),
            Origin::Draft(_) => {
                return Err(Error::new(
                    ErrorKind::Unsupported,
                    message!("{} is for places", Setting::Sites),
                ));
            }
            Origin::Parsed(parsed) => *parsed,
            Origin::File(source) => {
                reader.settings.has_sites = sites.is_some();
                let outcome = reader.scan(source, parse::main_input);
                if let (Some(sheet), None) = (&reader.settings.sheet, &reader.findings.roles.sheet)
                {
                    sides.share_sheet(sheet);
                }
                reading = reader.findings.reading.take();
                sides.note(Input::Main, reader);
                outcome?
            }
        };
        let needs_all = !allows_gaps && !self.defers_reach;
        let roles = sides
            .tables
            .iter_mut()
            .find_map(|(input, roles)| (*input == Input::Main).then_some(roles));
        let assembly = Assembly {
            threshold: reader.threshold,
            sites,
            needs_all,
            reading,
            roles,
            found: Found::default(),
        };
        let mut problem = assembly.problem(parsed)?;
        sides.diagnostics.append(&mut problem.diagnostics);
        Ok(Problem { is_layout_given: reader.settings.is_layout_given(), ..problem })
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
    Ok((pairs, PairValues { numbers, layout }))
}
