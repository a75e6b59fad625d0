//! The builder's inputs beside the main one, and what their readers take over from its reader.

use std::io::Read;

use super::Problem;
use super::reader::Reader;
use crate::base::diagnostic::{Diagnostic, Input};
use crate::base::error::{Error, ErrorKind};
use crate::base::message::message;
use crate::base::setting::Setting;
use crate::cover::selection_of;
use crate::io::context::Findings;
use crate::io::roles::Roles;
use crate::io::settings::Settings;
use crate::model::places::Places;
use crate::model::radius::Threshold;

pub(super) struct SideInput<'a> {
    pub input: Input,
    pub reader: Reader<'a>,
    pub source: Box<dyn Read + 'a>,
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
            match input {
                Input::Costs => main.has_unit_costs = true,
                Input::Distances | Input::Network => {
                    settings.table.value = settings.table.value.take().or(main.table.value.take())
                }
                Input::Existing => settings.travel = main.travel,
                Input::Weights => {
                    settings.default_weight = settings.default_weight.or(main.default_weight);
                    settings.weight_attribute =
                        settings.weight_attribute.take().or(main.weight_attribute.take());
                }
                Input::Sites => {
                    settings.table.has_row_names =
                        settings.table.has_row_names.or(main.table.has_row_names);
                    settings.skips_unplaced |= main.skips_unplaced;
                    settings.travel = main.travel;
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
    pub fn read_places(
        &mut self,
        input: Input,
        threshold: Option<Threshold>,
    ) -> Result<Option<Places>, Error> {
        let Some(SideInput { reader, mut source, .. }) = self.take(input) else {
            return Ok(None);
        };
        let mut reader = threshold.into_iter().fold(reader, Reader::with_threshold);
        let mut bytes = Vec::new();
        source.read_to_end(&mut bytes).map_err(|error| Error::from(error).in_input(input))?;
        if input == Input::Existing && bytes.trim_ascii().is_empty() {
            return Ok(None);
        }
        match reader.places(&bytes[..]) {
            Err(error)
                if error.kind() == ErrorKind::Unsupported
                    && reader.settings.name_attribute.is_none() =>
            {
                self.unread.push(SideInput {
                    input,
                    reader,
                    source: Box::new(std::io::Cursor::new(bytes)),
                });
                Ok(None)
            }
            outcome => {
                self.note(input, &mut reader);
                outcome.map(Some).map_err(|error| error.in_input(input))
            }
        }
    }

    /// Reads those that name things of the graph.
    pub fn read_lists(&mut self, inputs: &[Input], problem: &mut Problem) -> Result<(), Error> {
        for &input in inputs {
            while let Some(mut side) = self.take(input) {
                let outcome = side.read_into(problem);
                self.note(input, &mut side.reader);
                outcome.map_err(|error| error.in_input(input))?;
            }
        }
        Ok(())
    }
}

impl SideInput<'_> {
    fn read_into(&mut self, Problem { graph, question, .. }: &mut Problem) -> Result<(), Error> {
        let Self { input, reader, source } = self;
        match input {
            Input::Main | Input::Distances | Input::Network => unreachable!("these are no lists"),
            Input::Existing => question.existing.extend(reader.vertices(graph, source)?),
            Input::Vertices => reader.extend(graph, source)?,
            Input::Costs => reader.price(graph, source)?,
            Input::Weights => reader.weigh(graph, source)?,
            Input::Required => question.required.extend(reader.vertices(graph, source)?),
            Input::Forbidden => question.forbidden.extend(reader.vertices(graph, source)?),
            Input::Targets => {
                question.targets.get_or_insert_default().extend(reader.targets(graph, source)?)
            }
            Input::Sites => {
                let advice = graph.is_on_map().then(|| {
                    message!(
                        "; if the file has coordinates, name their columns with {}",
                        Setting::Columns
                    )
                });
                let listed =
                    reader.vertices(graph, source).map_err(|error| error.with_more(advice))?;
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
