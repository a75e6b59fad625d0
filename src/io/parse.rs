//! Bytes are unpacked, decoded, recognised, and given to the reader of their format.

use std::borrow::Cow;
use std::io::Read;

use super::attributes::Attributes;
use super::context::{Context, Event, Findings};
use super::formats::detect;
use super::kind::Format;

use super::parsed::Parsed;
use super::settings::Settings;
use super::stream::scanner::Scanner;
use super::stream::unpack;
use super::table::fields::Separator;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, ErrorKind};
use crate::base::message::{Name, message};
use crate::base::words::shown;
use crate::model::cost::Quantity;

/// Gives `read` the text in `source`. The findings are kept also if it fails.
pub(crate) fn scan<T>(
    source: impl Read,
    settings: &Settings,
    findings: &mut Findings,
    on_event: &mut dyn FnMut(Event),
    mut read: impl FnMut(&mut Scanner, &mut Context) -> Result<T, Error>,
) -> Result<T, Error> {
    let sheet = settings.sheet.as_deref();
    let result = unpack::with_text(Box::new(source), &settings.file_name, sheet, &mut |text| {
        let is_workbook = text.sheet.is_some();
        let sheet = text.sheet.unwrap_or_default();
        findings.roles.sheet = is_workbook.then_some(sheet.name);
        if let Some(name) = sheet.hidden.first() {
            findings.diagnostics.push(Diagnostic::ignored(message!(
                "ignored: the hidden sheet {}",
                Name::quoted(name)
            )));
        }
        let mut settings = Cow::Borrowed(settings);
        if is_workbook && !sheet.has_typed_numbers {
            settings.to_mut().table.decimal_mark = Some(b'.');
        }
        let mut context = Context {
            settings: &settings,
            file_name: text.name,
            is_workbook,
            spellings: sheet.spellings,
            attributes: Attributes::new(&settings),
            findings,
            on_event,
        };
        read(&mut Scanner::new(text.source), &mut context)
    })?;
    findings.close_table();
    Ok(result)
}

/// Reads a graph, sets or places, in any format.
pub(crate) fn main_input(scanner: &mut Scanner, context: &mut Context) -> Result<Parsed, Error> {
    let format = match context.settings.format {
        Some(format) => format,
        None => detect::format(scanner, context)?,
    };
    if context.is_workbook && !format.is_table() {
        let cause = format!("a workbook holds tables, but the format here is '{}'", format.name());
        return Err(Error::new(ErrorKind::Malformed, cause));
    }
    let has_measure = context.settings.measure.is_some();
    let mut parsed = format.read(scanner, context).map_err(|error| {
        // That an input does not go with a threshold is the fault of no line.
        let has_no_line = format == Format::GraphMl
            || has_measure && matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::TooLarge);
        if has_no_line { error } else { error.at(scanner.line()) }
    })?;
    for names in parsed.content.names_mut() {
        names.add_spellings(context.spellings.iter());
    }
    parsed.line.get_or_insert(scanner.line());
    add_weights(&mut parsed, context)?;
    Ok(parsed)
}

fn add_weights(parsed: &mut Parsed, context: &mut Context) -> Result<(), Error> {
    let settings = context.settings;
    let (Some(title), Some(amounts)) =
        (&settings.weight_attribute, context.attributes.weights.take())
    else {
        return Ok(());
    };
    let (names, count) = parsed.content.elements();
    let name = |element| format!("element {}", shown(&names.get(element)));
    let list = amounts.into_list(
        Quantity::Weight,
        Separator::Blanks,
        settings.table.decimal_mark,
        name,
    )?;
    if list.listed() == 0 && count > 0 {
        let cause = message!("no element has the attribute {}", Name::quoted(title));
        return Err(Error::new(ErrorKind::Malformed, cause));
    }
    parsed.weights = Some(context.in_units(list, count)?);
    Ok(())
}
