//! Signs that a file which parses as an edge list is something else, or has rows that are no
//! edges. An edge list declares nothing, so these checks are all that prevents a silent misread.

use super::fields::{Field, Quotes, Separator};
use super::layout::Layout;
use super::list::{INSIST, List};
use super::sample::is_decimal;
use super::spelling;

use crate::error::Error;
use crate::format::context::Context;
use crate::input::words::{is_number, shown};

/// How many extra fields are kept.
const SAMPLE: usize = 1000;

/// What was noticed on the way through the rows.
#[derive(Default)]
pub(super) struct Doubts {
    first_width: Option<usize>,
    /// The first line that is wider or narrower than the first edge.
    ragged: Option<u64>,
    /// The first line with more fields than the header and the first edge.
    too_wide: Option<u64>,
    /// The first line with a word after two names, which may be the rest of a name.
    wordy: Option<u64>,
    before_dictionary: Option<u64>,
    extras: Vec<Vec<u8>>,
    /// The first line like `#a b`, which is a comment unless names start with its mark.
    tight_comment: Option<(u64, u8)>,
    /// The first such line among the edges.
    tight_comment_below: Option<u64>,
    last_line: u64,
}

impl Doubts {
    pub fn note_comment(&mut self, layout: &Layout, text: &[u8], line: u64) {
        if let [mark @ (b'#' | b'%'), next, ..] = *text.trim_ascii_start()
            && (next.is_ascii_alphanumeric() || !next.is_ascii())
        {
            self.tight_comment.get_or_insert((line, mark));
            let is_like_an_edge = Some(layout.separator.split(text).count())
                == self.first_width.or(layout.header.as_ref().map(|header| header.width));
            if line >= layout.first_line && is_like_an_edge {
                self.tight_comment_below.get_or_insert(line);
            }
        }
    }

    /// Notes a row whose `ends` are followed by `rest`, and says whether that holds anything.
    #[inline(always)]
    pub fn note_row<'a>(
        &mut self,
        layout: &Layout,
        ends: [&[u8]; 2],
        rest: impl Iterator<Item = Field<'a>>,
        line: u64,
    ) -> bool {
        let taken = layout.columns[0].max(layout.columns[1]) + 1;
        let (mut width, mut has_data) = (taken, taken > 2);
        for (index, Field { text, quotes }) in rest.enumerate() {
            match text {
                [] => continue,
                [b'#' | b'%', ..] => break,
                [b'{', ..] => {
                    has_data |= text != b"{}";
                    if self.wordy == Some(line) {
                        self.before_dictionary.get_or_insert(line);
                    }
                    break;
                }
                _ => {}
            }
            (width, has_data) = (taken + index + 1, true);
            if self.extras.len() < SAMPLE {
                self.extras.push(text.to_vec());
            }
            if self.wordy.is_none()
                && index == 0
                && quotes == Quotes::None
                && !is_decimal(text)
                && !ends.into_iter().all(is_number)
            {
                self.wordy = Some(line);
            }
        }
        let first_width = *self.first_width.get_or_insert(width);
        if width != first_width {
            self.ragged.get_or_insert(line);
            if layout.header.as_ref().is_some_and(|header| width > header.width.max(first_width)) {
                self.too_wide.get_or_insert(line);
            }
        }
        self.last_line = line;
        has_data
    }

    /// Stops where the file could be read in another way, unless the caller has ruled that out.
    pub fn settle(&self, list: &List, context: &mut Context) -> Result<(), Error> {
        if context.header_row.is_none() {
            list.check_header(context)?;
        }
        if context.format.is_none() {
            self.check_widths(list)?;
            self.check_rows(list)?;
            list.check_matrix()?;
            if context.header_row.is_none() {
                list.check_counts()?;
            }
        }
        if let Some(line) = self.tight_comment_below {
            let advice = "put names that start with '#' or '%' in double quotes";
            if list.edges.is_empty() {
                return Err(Error::ambiguous(line, format!("every row is a comment; {advice}")));
            }
            context
                .warn(&format!("line {line} is skipped as a comment; if it is an edge, {advice}"));
        }
        spelling::check(list.labels, list.layout.first_line, context)
    }

    fn check_widths(&self, list: &List) -> Result<(), Error> {
        let by_blanks = list.layout.separator == Separator::Blanks;
        let unnamed = list.layout.header.is_none() || by_blanks;
        let split_name = self.wordy.filter(|_| self.ragged.is_some() && unnamed);
        if let Some(line) = self
            .before_dictionary
            .filter(|_| by_blanks)
            .or(split_name)
            .or(self.too_wide.filter(|_| !by_blanks))
        {
            let cause = format!(
                "this row has either extra columns, or names that hold the separator; put such \
                 names in double quotes, or {INSIST} to ignore the extra columns"
            );
            return Err(Error::ambiguous(line, cause));
        }
        if let Some(line) = self.ragged.filter(|_| list.layout.header.is_none())
            && self.extras.iter().all(|extra| list.labels.find(extra).is_some())
            && list.each_vertex_starts_one_row()
        {
            let cause = format!(
                "the rows differ in length: this is either an adjacency list, which cannot be \
                 read, or an edge list with extra columns, for which {INSIST}"
            );
            return Err(Error::ambiguous(line, cause));
        }
        Ok(())
    }

    fn check_rows(&self, list: &List) -> Result<(), Error> {
        if let Some((line, mark)) = self.tight_comment
            && let Some(name) = list.labels.iter().find(|name| name[0] == mark && name.len() > 1)
        {
            let cause = format!(
                "this is either a comment, or an edge between names like {}; put such names in \
                 double quotes, or {INSIST} to skip the line",
                shown(name)
            );
            return Err(Error::ambiguous(line, cause));
        }
        let is_total = |vertex: u32| {
            let name = list.labels.name(vertex).to_ascii_lowercase();
            matches!(&name[..], b"total" | b"total:" | b"totals" | b"grand total" | b"sum")
                && list.occurrences(vertex) == 1
        };
        if list.edges.last().is_some_and(|edge| is_total(edge[0])) {
            let cause =
                format!("this is either a row of totals, or an edge; remove it, or {INSIST}");
            return Err(Error::ambiguous(self.last_line, cause));
        }
        Ok(())
    }
}
