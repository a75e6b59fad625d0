//! The builder's inputs beside the main one, and what their readers take over from its reader.

use std::io::{Cursor, Read};

use super::Problem;
use super::reader::Reader;
use crate::base::diagnostic::{Diagnostic, Input};
use crate::base::error::Error;
use crate::base::message::message;
use crate::base::setting::Setting;
use crate::cover::selection_of;
use crate::io::context::Findings;
use crate::io::parse::Stream;
use crate::io::parsed::Located;
use crate::io::roles::Roles;
use crate::io::settings::Settings;

pub(super) struct SideInput<'a> {
    pub input: Input,
    pub reader: Reader<'a>,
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

    /// Keeps what `reader` has found in `input`.
    pub fn note(&mut self, input: Input, reader: &mut Reader) {
        let Findings { roles, diagnostics, .. } = std::mem::take(&mut reader.findings);
        self.diagnostics.extend(diagnostics.into_iter().map(|found| Diagnostic { input, ..found }));
        if !roles.columns.is_empty() {
            self.tables.push((input, roles));
        }
    }

    /// Gives the problem what those that have been read have given.
    pub fn hand_over(&mut self, problem: &mut Problem) {
        problem.diagnostics.append(&mut self.diagnostics);
        problem.tables.append(&mut self.tables);
    }

    /// The settings of the `main` input that are meant for another one go there.
    pub fn share(&mut self, main: &mut Settings) {
        for SideInput { input, reader: Reader { settings, .. }, .. } in &mut self.unread {
            settings.table.decimal_mark = settings.table.decimal_mark.or(main.table.decimal_mark);
            settings.defaults.cost = settings.defaults.cost.or(main.defaults.cost);
            settings.defaults.weight = settings.defaults.weight.or(main.defaults.weight);
            settings.coordinates = settings.coordinates.or(main.coordinates);
            match input {
                Input::Costs => main.has_unit_costs = true,
                Input::Distances | Input::Network => {
                    settings.table.value = settings.table.value.take().or(main.table.value.take())
                }
                Input::Existing => settings.expected = main.expected,
                Input::Weights => {
                    settings.weight_attribute =
                        settings.weight_attribute.take().or(main.weight_attribute.take());
                }
                Input::Sites => {
                    settings.table.has_row_names =
                        settings.table.has_row_names.or(main.table.has_row_names);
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

    /// The sheet that was named for a main input which is no workbook is meant for another.
    pub fn share_sheet(&mut self, sheet: &str) {
        for side in &mut self.unread {
            side.reader.settings.sheet.get_or_insert_with(|| sheet.into());
        }
    }

    /// Reads sites if they come as places. A list of names has to wait for the graph.
    pub fn read_places(&mut self, input: Input) -> Result<Option<(Located, Settings)>, Error> {
        let Some(SideInput { mut reader, stream, .. }) = self.take(input) else { return Ok(None) };
        let mut bytes = Vec::new();
        let outcome = match stream {
            Stream::Bytes(mut source) => {
                source
                    .read_to_end(&mut bytes)
                    .map_err(|error| Error::from(error).in_input(input))?;
                reader.places(Stream::of(&bytes[..]))
            }
            frame => reader.places(frame).and_then(|found| {
                found
                    .ok_or_else(|| {
                        Error::malformed(1, "no columns have titles like lat and lon, or x and y")
                    })
                    .map(Some)
            }),
        };
        if matches!(outcome, Ok(None)) {
            self.unread.push(SideInput { input, reader, stream: Stream::of(Cursor::new(bytes)) });
            return Ok(None);
        }
        self.note(input, &mut reader);
        outcome
            .map(|found| found.map(|located| (located, reader.settings)))
            .map_err(|error| error.in_input(input))
    }

    /// Reads those that name things of the graph.
    pub fn read_lists(&mut self, inputs: &[Input], problem: &mut Problem) -> Result<(), Error> {
        for &input in inputs {
            while let Some(SideInput { mut reader, stream, .. }) = self.take(input) {
                let outcome = reader.read_list(input, stream, problem);
                self.note(input, &mut reader);
                outcome.map_err(|error| error.in_input(input))?;
            }
        }
        Ok(())
    }
}

impl Reader<'_> {
    fn read_list(
        &mut self,
        input: Input,
        stream: Stream,
        Problem { graph, question, .. }: &mut Problem,
    ) -> Result<(), Error> {
        match input {
            Input::Main | Input::Distances | Input::Network => unreachable!("these are no lists"),
            Input::Existing => question.existing.extend(self.vertices(graph, stream)?),
            Input::Vertices => self.extend(graph, stream)?,
            Input::Costs => self.price(graph, stream)?,
            Input::Weights => self.weigh(graph, stream)?,
            Input::Required => question.required.extend(self.vertices(graph, stream)?),
            Input::Forbidden => question.forbidden.extend(self.vertices(graph, stream)?),
            Input::Targets => {
                question.targets.get_or_insert_default().extend(self.targets(graph, stream)?)
            }
            Input::Sites => {
                let advice = graph.is_on_map().then(|| {
                    message!(
                        "; if the file has coordinates, name their columns with {}",
                        Setting::Columns
                    )
                });
                let listed =
                    self.vertices(graph, stream).map_err(|error| error.with_more(advice))?;
                let is_listed = selection_of(&listed, graph.vertex_count());
                question.forbidden.extend(
                    (0..)
                        .zip(is_listed)
                        .filter_map(|(vertex, is_listed)| (!is_listed).then_some(vertex)),
                );
            }
        }
        Ok(())
    }
}
