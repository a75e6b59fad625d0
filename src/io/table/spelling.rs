//! Names that may be one vertex in two spellings, or no vertex at all. Names are bytes, so `7`, `07`
//! and `7.0` are three vertices. Few people mean that.

use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::base::message::message;
use crate::base::setting::Setting;
use crate::base::words::{is_number, natural, shown};
use crate::io::context::Context;
use crate::io::stream::encoding::from_windows_1252;
use crate::model::graph::Graph;
use crate::model::labels::Labels;

/// The other spelling of a name, and whether a program rather than a person is its likely cause.
fn respelled(name: &[u8]) -> Option<(String, bool)> {
    if !name.is_ascii() {
        return match str::from_utf8(name) {
            // macOS writes an accent as a character of its own.
            Ok(text) if !is_nfc(text) => Some((text.nfc().collect(), true)),
            Ok(text) => text.contains('\u{a0}').then(|| (text.replace('\u{a0}', " "), true)),
            Err(_) => Some((from_windows_1252(name), true)),
        };
    }
    if (name[0] != b'0' && natural(name).is_some()) || !is_number(name) {
        return None;
    }
    let value: f64 = str::from_utf8(name).ok()?.parse().ok()?;
    let is_formatted = name.contains(&b'.') || name.contains(&b'+');
    (value.fract() == 0.0 && value.abs() < 1e15).then(|| ((value as i64).to_string(), is_formatted))
}

/// `line` is that of the first edge.
pub(crate) fn check(labels: &Labels, line: u64, context: &mut Context) -> Result<(), Error> {
    let twins = labels.iter().filter_map(|name| {
        let (other, is_accident) = respelled(name)?;
        let is_twin = other.as_bytes() != name && labels.find(other.as_bytes()).is_some();
        is_twin.then_some((is_accident, name, other))
    });
    if let Some((is_accident, name, other)) = twins.min_by_key(|twin| !twin.0) {
        let both = format!("{} and {}", shown(name), shown(other.as_bytes()));
        if is_accident && !context.settings.is_shape_given() {
            let cause = message!(
                "in the rows from here on, {} are either one vertex or two; write them alike, \
                 or if they are two, give the format with {}",
                both,
                Setting::Format
            );
            return Err(Error::ambiguous(line, cause));
        }
        context.warn(Diagnostic::suspicious(format!("{both} are taken as two vertices")));
    }
    let is_utf8 = |name: &&[u8]| str::from_utf8(name).is_ok();
    let accented = || labels.iter().filter(|name| !name.is_ascii());
    if let Some(name) = accented().find(|name| !is_utf8(name))
        && accented().any(|name| is_utf8(&name))
    {
        context.warn(Diagnostic::suspicious(format!(
            "the file mixes encodings: the name {} is not UTF-8",
            shown(name)
        )));
    }
    let mut words = labels.iter().filter(|name| !is_number(name));
    if let Some(word) = words.next()
        && words.nth(labels.count() / 10).is_none()
        && labels.count() >= 5
    {
        let word = shown(word);
        context.warn(Diagnostic::suspicious(format!(
            "nearly all names are numbers, but {word} is taken as a vertex too"
        )));
    }
    Ok(())
}

/// Warns of a vertex from `first` on that is an earlier one in another spelling.
pub(crate) fn check_added(graph: &Graph, first: usize, context: &mut Context) {
    let twin = (first as u32..graph.vertex_count() as u32).find_map(|vertex| {
        let (other, _) = respelled(&graph.name(vertex))?;
        graph.find(&other).is_some_and(|twin| twin != vertex).then_some((vertex, other))
    });
    if let Some((vertex, other)) = twin {
        context.warn(Diagnostic::suspicious(format!(
            "{} and {} are taken as two vertices",
            shown(&graph.name(vertex)),
            shown(other.as_bytes())
        )));
    }
}
