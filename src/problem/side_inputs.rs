//! The inputs beside the main one, and the account of all that have been read.

use std::io::{Cursor, Read};

use super::Problem;
use crate::base::diagnostic::{Diagnostic, Input};
use crate::base::error::Error;
use crate::base::message::message;
use crate::base::setting::Setting;
use crate::cover::selection_of;
use crate::io::context::{Context, Findings};
use crate::io::formats::{named, places};
use crate::io::parse::{self, Stream};
use crate::io::parsed::Located;
use crate::io::roles::Roles;
use crate::io::settings::Settings;
use crate::io::table::Data;
use crate::model::cost::Quantity;

pub(super) struct SideInput<'a> {
    pub input: Input,
    pub settings: Settings,
    pub stream: Stream<'a>,
}

#[derive(Default)]
pub(super) struct SideInputs<'a> {
    pub unread: Vec<SideInput<'a>>,
    /// What those that have been read have given.
    pub tables: Vec<(Input, Roles)>,
    pub diagnostics: Vec<Diagnostic>,
}

impl<'a> SideInputs<'a> {
    pub fn has(&self, input: Input) -> bool {
        self.unread.iter().any(|side| side.input == input)
    }

    pub fn take(&mut self, input: Input) -> Option<SideInput<'a>> {
        let place = self.unread.iter().position(|side| side.input == input)?;
        Some(self.unread.remove(place))
    }

    pub fn note(&mut self, input: Input, Findings { roles, diagnostics, .. }: Findings) {
        self.diagnostics.extend(diagnostics.into_iter().map(|found| Diagnostic { input, ..found }));
        if !roles.columns.is_empty() {
            self.tables.push((input, roles));
        }
    }

    /// Gives `read` the data of `side`, and keeps what it has found.
    pub fn scan<T>(
        &mut self,
        side: SideInput,
        read: impl for<'b> FnMut(Data<'b>, &mut Context<'b>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut findings = Findings::default();
        let outcome = parse::scan(side.stream, &side.settings, &mut findings, &mut |_, _| {}, read);
        self.note(side.input, findings);
        outcome.map_err(|error| error.in_input(side.input))
    }

    /// The settings of the `main` input that are meant for another one go there.
    pub fn share(&mut self, main: &mut Settings) {
        for SideInput { input, settings, .. } in &mut self.unread {
            let table = &mut settings.table;
            table.decimal_mark = table.decimal_mark.or(main.table.decimal_mark);
            settings.defaults.cost = settings.defaults.cost.or(main.defaults.cost);
            settings.defaults.weight = settings.defaults.weight.or(main.defaults.weight);
            settings.defaults.demand = settings.defaults.demand.or(main.defaults.demand);
            settings.coordinates = settings.coordinates.or(main.coordinates);
            match input {
                Input::Costs => main.has_unit_costs = true,
                Input::Distances | Input::Network => {
                    table.value = table.value.take().or(main.table.value.take())
                }
                Input::Existing => settings.expected = main.expected,
                Input::Weights => {
                    settings.weight_attribute =
                        settings.weight_attribute.take().or(main.weight_attribute.take());
                }
                Input::Demands => {
                    settings.demand_attribute =
                        settings.demand_attribute.take().or(main.demand_attribute.take());
                }
                Input::Sites => {
                    table.has_row_names = table.has_row_names.or(main.table.has_row_names);
                    settings.skips_unplaced |= main.skips_unplaced;
                    settings.expected = main.expected;
                    settings.has_unit_costs |= main.has_unit_costs;
                    settings.own_costs = settings.own_costs.take().or(main.own_costs.clone());
                    settings.sheet = settings.sheet.take().or(main.sheet.clone());
                }
                _ => {}
            }
        }
    }

    /// Reads sites if they come as places. A list of names has to wait for the graph.
    pub fn read_places(&mut self, input: Input) -> Result<Option<(Located, Settings)>, Error> {
        let Some(mut side) = self.take(input) else { return Ok(None) };
        let settings = side.settings.clone();
        let mut bytes = None;
        if let Stream::Bytes(source) = &mut side.stream {
            let all = bytes.insert(Vec::new());
            source.read_to_end(all).map_err(|error| Error::from(error).in_input(input))?;
            side.stream = Stream::of(Cursor::new(all.clone()));
        }
        match (self.scan(side, places::read)?, bytes) {
            (Some(located), _) => return Ok(Some((located, settings))),
            (None, Some(bytes)) => self.unread.push(SideInput {
                input,
                settings,
                stream: Stream::of(Cursor::new(bytes)),
            }),
            (None, None) => {
                return Err(Error::malformed(
                    1,
                    "no columns have titles like lat and lon, or x and y",
                )
                .in_input(input));
            }
        }
        Ok(None)
    }

    /// Reads those that name things of the graph.
    pub fn read_lists(&mut self, inputs: &[Input], problem: &mut Problem) -> Result<(), Error> {
        for &input in inputs {
            while let Some(side) = self.take(input) {
                self.scan(side, |data, context| problem.read_list(input, data, context))?;
            }
        }
        Ok(())
    }
}

impl Problem {
    fn read_list<'a>(
        &mut self,
        input: Input,
        data: Data<'a>,
        context: &mut Context<'a>,
    ) -> Result<(), Error> {
        let Self { graph, question, .. } = self;
        let sets = graph.set_side();
        match input {
            Input::Main | Input::Distances | Input::Network => unreachable!("these are no lists"),
            Input::Existing => {
                question.existing.extend(named::read_list(data, &sets, "vertex", context)?)
            }
            Input::Required => {
                question.required.extend(named::read_list(data, &sets, "vertex", context)?)
            }
            Input::Forbidden => {
                question.forbidden.extend(named::read_list(data, &sets, "vertex", context)?)
            }
            Input::Costs => {
                graph.set_units(named::read_amounts(data, &sets, Quantity::Cost, context)?)
            }
            Input::Weights | Input::Demands => {
                let quantity =
                    if input == Input::Weights { Quantity::Weight } else { Quantity::Demand };
                let units = named::read_amounts(data, &graph.element_side(), quantity, context)?;
                graph.set_amounts(quantity, units);
            }
            Input::Targets => {
                let what = if graph.is_hypergraph() { "hyperedge or element" } else { "vertex" };
                let targets = named::read_list(data, &graph.element_side(), what, context)?;
                if targets.is_empty() {
                    context.warn(Diagnostic::suspicious(
                        "the list is empty, so nothing has to be covered",
                    ));
                }
                question.targets.get_or_insert_default().extend(targets);
            }
            Input::Sites => {
                let advice = message!(
                    "; if the file has coordinates, name their columns with {}",
                    Setting::Columns
                );
                let listed = named::read_list(data, &sets, "vertex", context);
                let listed =
                    listed.map_err(|error| error.with_more(graph.is_on_map().then_some(advice)))?;
                let is_listed = selection_of(&listed, sets.count);
                question
                    .forbidden
                    .extend((0..sets.count as u32).filter(|&set| !is_listed[set as usize]));
            }
            Input::Vertices if graph.is_on_map() || graph.is_hypergraph() => {
                let other = if graph.is_on_map() { "places" } else { "a hitting set or set cover" };
                return Err(Error::unsupported(message!(
                    "{} needs a graph, not {}",
                    Setting::Vertices,
                    other
                )));
            }
            Input::Vertices => {
                let names = named::read_further(data, &sets, context)?;
                graph.add_isolated(&names, |quantity| context.settings.defaults.of(quantity))?;
            }
        }
        Ok(())
    }
}
