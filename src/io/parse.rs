//! Bytes are unpacked, decoded, recognised, and given to the reader of their format.

use std::borrow::Cow;
use std::io::Read;

use super::attributes::Attributes;
use super::context::{Context, Findings};
use super::formats::detect;
use super::kind::Format;
use super::parsed::Parsed;
use super::settings::Settings;
use super::stream::scanner::Scanner;
use super::stream::unpack::{self, Unpacked};
use super::stream::workbook::Notes;
use super::table::Data;
use super::table::cells::Cells;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, ErrorKind};
use crate::base::message::{Name, message};

/// What a table or a graph is read from.
pub(crate) enum Stream<'a> {
    Bytes(Box<dyn Read + 'a>),
    /// Those of a DataFrame, below its titles.
    #[cfg_attr(not(feature = "python"), expect(dead_code))]
    Frame(Cells),
}

impl<'a> Stream<'a> {
    pub fn of(source: impl Read + 'a) -> Self {
        Self::Bytes(Box::new(source))
    }
}

/// Gives `read` the data in `stream`. The findings are kept also if it fails.
pub(crate) fn scan<T>(
    stream: Stream,
    settings: &Settings,
    findings: &mut Findings,
    on_header: &mut dyn FnMut(Format, usize),
    mut read: impl for<'a> FnMut(Data<'a>, &mut Context<'a>) -> Result<T, Error>,
) -> Result<T, Error> {
    let mut read_data = |data: Data, file_name: &str, sheet: Option<Notes>| {
        let mut settings = Cow::Borrowed(settings);
        if sheet.as_ref().is_some_and(|sheet| !sheet.has_typed_numbers) {
            settings.to_mut().table.decimal_mark = Some(b'.');
        }
        findings.roles.sheet = sheet.as_ref().map(|sheet| sheet.name.clone());
        let Notes { hidden, spellings, .. } = sheet.unwrap_or_default();
        let ignored = |name| {
            Diagnostic::ignored(message!("ignored: the hidden sheet {}", Name::quoted(name)))
        };
        findings.diagnostics.extend(hidden.first().map(ignored));
        let attributes = Attributes::new(&settings);
        let outcome = read(
            data,
            &mut Context {
                settings: &settings,
                file_name,
                spellings,
                attributes,
                findings,
                on_header,
            },
        );
        findings.roles.rows.sort_by_key(|(run, _)| *run.start());
        outcome
    };
    let source = match stream {
        Stream::Frame(cells) => return read_data(Data::Frame(cells), "", None),
        Stream::Bytes(source) => source,
    };
    unpack::with_content(source, &settings.file_name, &mut |unpacked, name| match unpacked {
        Unpacked::Text(text) => read_data(Data::Text(Scanner::new(text)), name, None),
        Unpacked::Workbook(bytes) => {
            let (notes, cells) = super::stream::workbook::sheet(bytes, settings.sheet.as_deref())?;
            read_data(Data::Sheet(cells), name, Some(notes))
        }
    })
}

/// Reads a graph, sets or places, in any format.
pub(crate) fn main_input(mut data: Data, context: &mut Context) -> Result<Parsed, Error> {
    let format = match (context.settings.format, &mut data) {
        (Some(format), _) => Some(format),
        (None, Data::Text(scanner)) => detect::format(scanner, context)?,
        (None, _) => None,
    };
    let mut parsed = Format::read(format, data, context)?;
    for names in parsed.content.names_mut() {
        names.add_spellings(context.spellings.iter());
    }
    let of_elements = std::mem::take(&mut context.attributes.of_elements);
    for ((quantity, title), amounts) in context.settings.element_attributes().zip(of_elements) {
        let elements = parsed.content.elements();
        if amounts.list.listed() == 0 && elements.count > 0 {
            let cause = message!("no element has the attribute {}", Name::quoted(title));
            return Err(Error::new(ErrorKind::Malformed, cause));
        }
        parsed.of_elements.push((quantity, amounts.into_units(&elements, context)?));
    }
    Ok(parsed)
}
