//! The vetoes of names. Names are bytes, so `NA` would be a vertex, and `7` and `07` would be two. Few people mean that.

use unicode_normalization::UnicodeNormalization;

use super::numbers::{is_formula_error, is_missing};
use super::titles;
use crate::base::error::Error;
use crate::base::message::{Name, message};
use crate::base::setting::{Argument, Setting};
use crate::base::words::{is_number, natural};
use crate::io::settings::TableSettings;
use crate::model::labels::Labels;

/// So many words among many numbers are taken for a stray row.
const MOST_STRAY_WORDS: usize = 2;

/// What is wrong with a name.
pub(crate) enum Flaw {
    FormulaError,
    /// The `{}` of NetworkX.
    Attributes,
    /// With its separator.
    List(u8),
    Fraction,
    Missing,
    /// With the name that it may be another spelling of.
    Spelling(Vec<u8>),
    Word,
}

/// The other spelling of a number, of accents, or of a name before a remark.
fn respelled(name: &[u8]) -> Option<Vec<u8>> {
    if let Some(at) = memchr::memmem::find(name, b" # ") {
        return Some(name[..at].trim_ascii_end().into());
    }
    if !name.is_ascii() {
        // One file may join parts in Latin-1 and in UTF-8. macOS writes an accent as a character of its own.
        let text = String::from_utf8(name.into())
            .unwrap_or_else(|_| name.iter().copied().map(char::from).collect());
        return Some(text.nfc().collect::<String>().replace('\u{a0}', " ").into());
    }
    let value: f64 = str::from_utf8(name).ok().filter(|_| is_number(name))?.parse().ok()?;
    (value.fract() == 0.0 && value.abs() < 1e15).then(|| (value as i64).to_string().into())
}

fn flaw(name: &[u8], labels: &Labels) -> Option<Flaw> {
    let is_list = |&separator: &u8| {
        let mut items = name.split(|&byte| byte == separator);
        name.contains(&separator) && items.any(|item| labels.find(item.trim_ascii()).is_some())
    };
    let is_fraction = || is_number(name) && name.contains(&b'.') && respelled(name).is_none();
    let twin = || respelled(name).filter(|other| other != name && labels.find(other).is_some());
    if is_formula_error(name) {
        Some(Flaw::FormulaError)
    } else if name == b"{}" || name.starts_with(b"{'") && name.contains(&b':') {
        Some(Flaw::Attributes)
    } else if let Some(&separator) = b",;|".iter().find(|separator| is_list(separator)) {
        Some(Flaw::List(separator))
    } else if is_fraction() {
        Some(Flaw::Fraction)
    } else if is_missing(name) {
        Some(Flaw::Missing)
    } else {
        twin().map(Flaw::Spelling)
    }
}

/// Whether a quick look clears it: it is a plain whole number, or a plain word of some length.
#[inline]
fn is_plain(name: &[u8]) -> bool {
    let is_word = name.len() > 4
        && name[0].is_ascii_alphabetic()
        && name.iter().all(|byte| byte.is_ascii() && !b",;|#".contains(byte));
    is_word || name[0] != b'0' && natural(name).is_some()
}

/// The first name that has a flaw, lists before all others. The caller may have vouched for some.
pub(crate) fn first_flaw(labels: &Labels, settings: &TableSettings) -> Option<(u32, Flaw)> {
    let all = || (0..).zip(labels.iter()).filter(|(_, name)| !settings.keeps(0, name));
    let flaws = all()
        .filter(|(_, name)| !is_plain(name))
        .filter_map(|(index, name)| Some((index, flaw(name, labels)?)));
    if let Some(found) = flaws.min_by_key(|(_, flaw)| !matches!(flaw, Flaw::List(_))) {
        return Some(found);
    }
    let words: Vec<u32> = all()
        .filter(|(_, name)| !is_number(name) && !name[0].is_ascii_digit())
        .map(|(index, _)| index)
        .take(MOST_STRAY_WORDS + 1)
        .collect();
    let is_stray =
        (1..=MOST_STRAY_WORDS).contains(&words.len()) && labels.count() > 3 * words.len();
    is_stray.then(|| (words[0], Flaw::Word))
}

impl Flaw {
    /// The refusal, for a `name` on `line`. `columns` are those of the names.
    pub fn refusal(&self, name: &[u8], line: u64, columns: Vec<Argument>) -> Error {
        let ask = |what: &str| Error::ambiguous(line, message!("{} {}", Name::quoted(name), what));
        let as_text = Argument::Name(String::from_utf8_lossy(name).into());
        let keep_it = [Setting::KeepRows.to(as_text.clone())];
        let keep_all = [Setting::KeepColumns.to_all(columns)];
        match self {
            Self::FormulaError => Error::malformed(
                line,
                message!("a spreadsheet has left {} in place of a name", Name::quoted(name)),
            ),
            Self::Attributes => Error::malformed(
                line,
                "attributes stand in place of a name, as in a multi-line adjacency list; save the graph as an edge list",
            ),
            Self::List(separator) => ask(&format!(
                "looks like a list of names with '{}' between them",
                char::from(*separator)
            ))
            .offer(keep_all, "each cell is one name"),
            Self::Fraction => ask("is a fraction, where a name is expected")
                .offer(keep_all, "such numbers are names"),
            Self::Missing => ask("stands for a missing value; if it has no name, empty its cells")
                .offer(keep_it, "it is a name"),
            Self::Spelling(other) => {
                let cause = message!(
                    "{} and {} may be one name; if they are, write them alike",
                    Name::quoted(name),
                    Name::quoted(other)
                );
                Error::ambiguous(line, cause).offer(keep_all, "each spelling is a name of its own")
            }
            Self::Word => ask("is a word, where nearly all names are numbers")
                .offer([Setting::SkipRows.to(as_text)], "its rows are no data")
                .offer(keep_all, "it is a name"),
        }
    }
}

/// The veto of a row that starts with a word such as `Total`.
pub(crate) fn check_total(name: &[u8], line: u64, settings: &TableSettings) -> Result<(), Error> {
    // `ALL` is also a gene and an airport.
    if !titles::is_one_of(titles::TOTALS, name)
        || name.eq_ignore_ascii_case(b"all")
        || settings.keeps(line, name)
    {
        return Ok(());
    }
    let row = Argument::Name(String::from_utf8_lossy(name).into());
    Err(Error::ambiguous(line, message!("the row {} may hold totals", Name::quoted(name)))
        .offer([Setting::SkipRows.to(row.clone())], "it does")
        .offer([Setting::KeepRows.to(row)], "it is a name"))
}
