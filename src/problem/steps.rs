//! The steps from what a [`ProblemBuilder`] has been given to a [`Problem`].

use super::assembly::Assembly;
use super::builder::{Origin, ProblemBuilder};
use super::coordinates::{self, Clue};
use super::doubts::Doubt;
use super::travel::{self, Travel, TripDirection};
use super::{Problem, in_unit};
use crate::base::diagnostic::{Diagnostic, Input};
use crate::base::error::Error;
use crate::base::message::message;
use crate::base::setting::Setting;
use crate::io::context::Findings;
use crate::io::kind::Coordinates;
use crate::io::parse;
use crate::io::parsed::{Content, Located, Parsed};
use crate::io::roles::ColumnRole;
use crate::io::settings::{Expected, Settings};
use crate::model::cost::{Quantity, Units};
use crate::model::geography::Surface;
use crate::model::places::Places;
use crate::model::radius::Threshold;

/// The inputs that name things of the main one, in the order in which they are read.
const LISTS: &[Input] = &[
    Input::Vertices,
    Input::Costs,
    Input::Weights,
    Input::Demands,
    Input::Required,
    Input::Forbidden,
    Input::Sites,
    Input::Targets,
];

/// Sites as they were read, with their settings.
type Sites = Option<(Located, Settings)>;

fn settled(sites: Sites, clue: Clue, input: Input) -> Result<Option<Places>, Error> {
    let Some((located, settings)) = sites else { return Ok(None) };
    let (places, _) =
        coordinates::settle(located, clue, &settings).map_err(|error| error.in_input(input))?;
    Ok(Some(places))
}

impl ProblemBuilder<'_> {
    pub(super) fn assemble(&mut self) -> Result<Problem, Error> {
        let has_question = self.question.is_some();
        let has_further_places = self.existing.is_some() || self.sides.has(Input::Existing);
        let mut problem = self.draft()?;
        let threshold = self.threshold.or(problem.graph.threshold.filter(|_| has_further_places));
        self.add_existing(&mut problem)?;
        self.add_travel(&mut problem)?;
        problem.tables.append(&mut self.sides.tables);
        problem.question.check(&problem.graph)?;
        problem.check_budget()?;
        problem.diagnostics.extend(self.sides.diagnostics.iter().cloned());
        let mut problem = problem.linked(threshold)?;
        if !self.defers_reach {
            problem.check_reach()?;
            problem.diagnostics.extend(problem.gaps());
            problem
                .diagnostics
                .extend(problem.idle_weights().filter(|_| has_question && !self.is_for_curve));
        }
        Ok(problem)
    }

    /// All but the existing sites, the distances of another input, and the pairs.
    pub(super) fn draft(&mut self) -> Result<Problem, Error> {
        if self.question.as_ref().is_some_and(|question| question.open_radius().is_some()) {
            self.threshold.get_or_insert(Threshold::Open);
        }
        let has_file_of_sites = self.sides.has(Input::Sites);
        let mut problem = self.read_main()?;
        if let Some(threshold) =
            self.threshold.filter(|own| !own.is_open() && problem.graph.threshold.is_none())
            && self.travel_input().is_none()
        {
            let measure = threshold.value_kind();
            let cause = message!(
                "{} needs a {} for each pair, and this format has none",
                measure.setting(),
                measure.noun()
            );
            return Err(Error::unsupported(cause));
        }
        if has_file_of_sites && !self.sides.has(Input::Sites) {
            self.element_names = self.element_names.take().or(self.names.take());
        }
        self.names.take().map_or(Ok(()), |names| problem.graph.set_names(names))?;
        self.element_names.take().map_or(Ok(()), |names| problem.graph.set_element_names(names))?;
        problem.question = self.question.take().unwrap_or(problem.question);
        self.sides.read_lists(LISTS, &mut problem)?;
        let graph = &mut problem.graph;
        for (quantity, amounts) in self.amounts.drain(..) {
            let count = if quantity == Quantity::Cost {
                graph.vertex_count()
            } else {
                graph.element_count()
            };
            let units = Units::of(amounts.into_iter().map(Ok), count, quantity)?;
            self.sides.diagnostics.extend(units.rounding(quantity));
            graph.set_amounts(quantity, units);
        }
        if let Some(demands) = graph.demands.take() {
            problem.question.demands = Some(demands.whole_numbers());
        }
        let mut columns = self.sides.tables.iter().flat_map(|(_, roles)| &roles.columns);
        let title = columns
            .find(|column| column.role == ColumnRole::Weight)
            .and_then(|column| column.title.clone());
        graph.titles.weight =
            title.or(self.settings.weight_attribute.clone()).or(graph.titles.weight.take());
        problem.tables.append(&mut self.sides.tables);
        Ok(problem)
    }

    /// The inputs that have distances, other than the main one.
    fn travel_inputs(&self) -> impl Iterator<Item = Input> {
        let files =
            [Input::Distances, Input::Network].into_iter().filter(|&input| self.sides.has(input));
        files.chain(self.travel.as_ref().map(Travel::input)).chain(self.later_travel)
    }

    fn travel_input(&self) -> Option<Input> {
        self.travel_inputs().next()
    }

    /// The threshold under which the main input is read. It is open if another input has the distances.
    fn own_threshold(&self) -> Result<Option<Threshold>, Error> {
        let cause = match (
            self.travel_input().map(travel::setting_of),
            self.threshold,
            self.direction,
        ) {
            _ if self.travel_inputs().count() > 1 => {
                message!("{} does not work with {}", Setting::Distances, Setting::Network)
            }
            (setting, ..) if self.snap.is_some() && setting != Some(Setting::Network) => {
                message!("{} needs {}", Setting::Snap, Setting::Network)
            }
            (None, _, Some(way)) => {
                message!("{} needs {} or {}", way.setting(), Setting::Network, Setting::Distances)
            }
            (None, threshold, None) => return Ok(threshold),
            (Some(setting), Some(threshold), _) if threshold.has_unit() => {
                message!(
                    "the distances of {} have no known unit, so give {} as a bare number in theirs",
                    setting,
                    Setting::Radius
                )
            }
            (Some(_), Some(Threshold::Radius(_) | Threshold::Open), _) => {
                return Ok(Some(Threshold::Open));
            }
            (Some(setting), ..) => {
                message!(
                    "{} needs {}, {} or {}",
                    setting,
                    Setting::Radius,
                    Setting::LeastRadius,
                    Setting::LeastMean
                )
            }
        };
        Err(Error::unsupported(cause))
    }

    fn read_main(&mut self) -> Result<Problem, Error> {
        let threshold = self.own_threshold()?;
        let question = self.question.clone().unwrap_or_default();
        let is_excused =
            question.skip_unreachable || question.is_partial() || question.targets.is_some();
        let has_demands = question.demands.is_some()
            || self.settings.demand_attribute.is_some()
            || self.sides.has(Input::Demands);
        let allows_gaps =
            is_excused || has_demands || self.is_for_curve || self.sides.has(Input::Targets);
        self.settings.expected = match self.travel_input() {
            Some(Input::Distances) => Expected::NamedPlaces,
            Some(_) => Expected::Places,
            // Only places have distances in a known unit.
            None if threshold.is_some_and(Threshold::has_unit) => Expected::Places,
            None => self.settings.expected,
        };
        self.settings.measure = threshold.map(Threshold::value_kind);
        self.settings.are_values_optional = threshold.is_some_and(Threshold::is_open);
        self.settings.skips_unplaced |= question.skip_unreachable;
        self.sides.share(&mut self.settings);
        let sites = self.sides.read_places(Input::Sites)?;
        let sites = sites.or_else(|| Some((self.sites.take()?.into(), Settings::default())));
        self.settings.has_sites = sites.is_some();
        let mut findings = Findings::default();
        let outcome = match self.origin.take().expect("a builder is used once")? {
            Origin::Draft(problem) if sites.is_none() => {
                return Ok(Problem { allows_gaps: allows_gaps || problem.allows_gaps, ..*problem });
            }
            Origin::Draft(_) => {
                Err(Error::unsupported(message!("{} is for places", Setting::Sites)))
            }
            Origin::Parsed(parsed) => Ok(*parsed),
            Origin::File(stream) => parse::scan(
                stream,
                &self.settings,
                &mut findings,
                &mut *self.on_header,
                parse::main_input,
            ),
        };
        // The sheet that was named for a main input which is no workbook is meant for another.
        for side in self.sides.unread.iter_mut().filter(|_| findings.roles.sheet.is_none()) {
            side.settings.sheet = side.settings.sheet.take().or(self.settings.sheet.clone());
        }
        let format = findings.format;
        self.sides.note(Input::Main, findings);
        let mut problem =
            self.graph_of(outcome?, sites, threshold, !allows_gaps && !self.defers_reach)?;
        self.sides.diagnostics.append(&mut problem.diagnostics);
        Ok(Problem {
            format,
            allows_gaps,
            is_layout_given: self.settings.is_layout_given(),
            ..problem
        })
    }

    fn graph_of(
        &self,
        mut parsed: Parsed,
        sites: Sites,
        threshold: Option<Threshold>,
        needs_all: bool,
    ) -> Result<Problem, Error> {
        let mut clue = match threshold {
            _ if self.travel_input().is_some() => Clue::None,
            Some(Threshold::Radius(radius)) => Clue::Radius(Some(radius)),
            Some(Threshold::Open) => Clue::Radius(None),
            _ => Clue::None,
        };
        let mut doubts = Vec::new();
        let mut is_in_metres = false;
        if let Content::Places(located) = &mut parsed.content {
            let declared = sites
                .as_ref()
                .map(|(sites, _)| sites)
                .filter(|sites| sites.open.is_none() && sites.places.has_positions());
            let own = declared
                .filter(|_| located.open.is_some())
                .map_or(clue, |sites| Clue::Surface(sites.places.surface));
            let unsettled =
                std::mem::replace(located, Places::at(Vec::new(), Surface::Sphere).into());
            let (places, is_assumed) = coordinates::settle(unsettled, own, &self.settings)?;
            doubts.extend(is_assumed.then_some(Doubt::Degrees));
            is_in_metres = self.settings.coordinates == Some(Coordinates::Plane)
                && !places.surface.is_sphere();
            if places.has_positions() {
                clue = Clue::Surface(places.surface);
            }
            *located = places.into();
        }
        let assembly = Assembly {
            threshold: threshold.map(|threshold| in_unit(threshold, is_in_metres)),
            sites: settled(sites, clue, Input::Sites)?,
            needs_all,
            keeps_zeros: self.settings.keeps_zeros,
            diagnostics: Vec::new(),
            doubts,
        };
        Ok(Problem { is_in_metres, ..assembly.problem(parsed)? })
    }

    fn add_existing(&mut self, problem: &mut Problem) -> Result<(), Error> {
        let graph = &problem.graph;
        let listed =
            if graph.is_on_map() { self.sides.read_places(Input::Existing)? } else { None };
        let clue = graph
            .geography
            .as_ref()
            .filter(|_| graph.has_places())
            .map_or(Clue::None, |own| Clue::Surface(own.surface));
        for sites in settled(listed, clue, Input::Existing)?.into_iter().chain(self.existing.take())
        {
            problem.add_existing(sites).map_err(|error| error.in_input(Input::Existing))?;
        }
        self.sides.read_lists(&[Input::Existing], problem)
    }

    fn add_travel(&mut self, problem: &mut Problem) -> Result<(), Error> {
        let Some(input) = self.travel_input() else { return Ok(()) };
        if !problem.graph.is_on_map() {
            let cause =
                message!("{} needs a table of places, and this is none", travel::setting_of(input));
            return Err(Error::unsupported(cause));
        }
        problem.is_towards_sites = self.direction == Some(TripDirection::TowardsSites);
        if let Some(side) = self.sides.take(input) {
            self.travel = Some(travel::read(side, &mut self.sides, problem, self.direction)?);
        }
        let Some(travel) = self.travel.take() else { return Ok(()) };
        let mut found = Vec::new();
        let outcome = problem.take_distances_from(travel, self.snap, &mut found);
        self.sides.diagnostics.extend(found.into_iter().map(|own| Diagnostic { input, ..own }));
        outcome.map_err(|error| error.in_input(input))
    }
}
