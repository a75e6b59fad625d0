//! The rows of an edge list, once its layout is known.

use super::counts;
use super::layout::Layout;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::base::message::{Name, Part, message};
use crate::base::setting::Setting;
use crate::base::words::{is_number, natural, shown};
use crate::io::context::{Context, Ignored};
use crate::io::formats::header::announced;
use crate::io::parsed::Parsed;
use crate::io::roles::RowRole;
use crate::io::stream::scanner::{Line, Scanner};
use crate::io::table::fields::{Field, Quotes, Separator, is_decimal};
use crate::io::table::rows::Row;
use crate::io::table::sample::Sample;
use crate::io::table::spelling;
use crate::model::labels::{Batch, Labels};
use crate::model::names::Names;

pub(crate) fn read(
    scanner: &mut Scanner,
    sample: &Sample,
    layout: &Layout,
    context: &mut Context,
) -> Result<Parsed, Error> {
    context.attributes.are_one_way = true;
    let (mut batch, mut notes) = (Batch::default(), Notes::default());
    let outcome = notes.read_rows(scanner, sample, layout, &mut batch, context);
    // A name that still waits in the batch may have an earlier error.
    let (labels, edges) = batch.finish()?;
    outcome?;
    if context.settings.table.header_row.is_none() {
        layout.check_header(&labels, edges.as_slice(), context)?;
    }
    if !context.settings.is_shape_given() {
        notes.check_names(layout, &labels)?;
        counts::check_last(&labels, edges.as_slice(), notes.last_line, context)?;
        if context.settings.table.header_row.is_none() {
            counts::check_first(sample, layout, &labels, edges.as_slice(), context)?;
        }
    }
    spelling::check(&labels, layout.first_line, context)?;
    layout.set_roles(sample, notes.width, context);
    if notes.width > 2 && layout.header.is_none() && layout.values.is_none() {
        context.findings.remark = "weights and other columns play no part".into();
    }
    notes.tell([labels.count() as u64, edges.count()], context)?;
    context.network(edges, labels.count(), Names::Labels(labels))
}

/// What is noticed on the way through the rows, each thing with the line that first showed it.
#[derive(Default)]
struct Notes {
    /// The counts of SNAP's `# Nodes: N Edges: M`.
    declared: Option<(u64, [u64; 2])>,
    /// The most columns that a row has filled.
    width: usize,
    first_width: Option<usize>,
    is_uneven: bool,
    /// A word after the two names, which may be the rest of a name.
    wordy: Option<u64>,
    /// More fields than the header has, or a word between the names and their attributes.
    overfull: Option<u64>,
    /// A line like `#a b` with its mark, which is a comment unless names start so.
    tight_comment: Option<(u64, u8)>,
    /// Such a line among the edges.
    tight_comment_below: Option<u64>,
    lone_vertex: Option<u64>,
    last_line: u64,
    edges: u64,
}

impl Notes {
    fn read_rows(
        &mut self,
        scanner: &mut Scanner,
        sample: &Sample,
        layout: &Layout,
        batch: &mut Batch,
        context: &mut Context,
    ) -> Result<(), Error> {
        // Rows of just two plain names have nothing to notice, and take a fast path. It is tried again after so
        // many other rows.
        const SLOW_ROWS: u64 = 16;
        let separators = match layout.separator {
            _ if layout.columns != [0, 1]
                || layout.values.is_some()
                || !context.settings.table.rows.skipped.is_empty() =>
            {
                None
            }
            Separator::Blanks => Some(*b" \t"),
            Separator::Byte(byte) => b",;|\t".contains(&byte).then_some([byte; 2]),
        };
        loop {
            let (due, mut fast) = (self.edges + SLOW_ROWS, None);
            sample.each_row(scanner, |row| {
                self.row(row, layout, batch, context)?;
                fast = separators.filter(|_| self.edges >= due && self.first_width == Some(2));
                Ok(fast.is_none())
            })?;
            let Some(separators) = fast else { return Ok(()) };
            scanner.take_name_pairs(separators, |ends, line| {
                if !layout.is_edge(line.text, line.number) {
                    return Ok(false);
                }
                (self.last_line, self.edges) = (line.number, self.edges + 1);
                batch.push(ends, line.number).map(|()| true).map_err(|error| error.at(line.number))
            })?;
        }
    }

    #[inline(always)]
    fn row(
        &mut self,
        row: Row,
        layout: &Layout,
        batch: &mut Batch,
        context: &mut Context,
    ) -> Result<(), Error> {
        match row {
            Row::Other(line, role) => self.other(&line, role, layout, context),
            Row::Fields(line) if !layout.is_edge(line.text, line.number) => {
                context.findings.roles.pass_over(line.number, layout.role_of(&line))
            }
            Row::Fields(line) if matches!(line.text[0], b'p' | b'P') && is_problem_line(&line) => {
                return Err(line.error("a PACE or DIMACS header must come before all edges"));
            }
            Row::Fields(line) => self.edge(&line, layout, batch, context)?,
        }
        Ok(())
    }

    #[cold]
    fn other(&mut self, line: &Line, role: RowRole, layout: &Layout, context: &mut Context) {
        let is_titles = layout.header.as_ref().is_some_and(|header| header.line == line.number);
        context
            .findings
            .roles
            .pass_over(line.number, if is_titles { RowRole::Titles } else { role });
        if context.settings.table.rows.has_comments.is_none()
            && let [mark @ (b'#' | b'%'), next, ..] = *line.text.trim_ascii_start()
            && (next.is_ascii_alphanumeric() || !next.is_ascii())
        {
            self.tight_comment.get_or_insert((line.number, mark));
            let width = self.first_width.or(layout.header.as_ref().map(|header| header.width));
            if line.number >= layout.first_line
                && Some(layout.separator.split(line.text).count()) == width
            {
                self.tight_comment_below.get_or_insert(line.number);
            }
        }
        match line.words().take(6).collect::<Vec<_>>()[..] {
            [b"#", b"Directed", ..] => context.ignore(Ignored::Directions),
            [b"#", b"Undirected", ..] => context.attributes.are_one_way = false,
            [b"#", b"Nodes:", vertices, b"Edges:", edges] => {
                self.declared = natural(vertices)
                    .zip(natural(edges))
                    .map(|counts| (line.number, counts.into()));
            }
            _ => {}
        }
    }

    #[inline(always)]
    fn edge(
        &mut self,
        line: &Line,
        layout: &Layout,
        batch: &mut Batch,
        context: &mut Context,
    ) -> Result<(), Error> {
        let Layout { separator, columns, .. } = *layout;
        let (mut fields, mut ends) = (separator.split(line.text), [Field::default(); 2]);
        let taken = columns[0].max(columns[1]) + 1;
        for column in 0..taken {
            match fields.next() {
                Some(field) if column == columns[0] => ends[0] = field,
                Some(field) if column == columns[1] => ends[1] = field,
                Some(_) => {}
                None => ends = typed_with_spaces(layout, line.text, line.number)?,
            }
        }
        if separator != Separator::Blanks {
            ends[1] = without_comment(ends[1]);
        }
        if ends[1].text.is_empty() {
            self.lone_vertex.get_or_insert(line.number);
            ends[1] = ends[0];
        }
        let mut width = taken;
        for (column, Field { text, quotes }) in (taken..).zip(fields) {
            match text {
                [] => continue,
                [b'#' | b'%', ..] => break,
                [b'{', ..] => {
                    self.width = self.width.max(if text == b"{}" { 0 } else { column + 1 });
                    if self.wordy == Some(line.number) && separator == Separator::Blanks {
                        self.overfull.get_or_insert(line.number);
                    }
                    break;
                }
                _ if text.eq_ignore_ascii_case(b"directed") => context.point(self.edges, true),
                _ if text.eq_ignore_ascii_case(b"undirected") => context.point(self.edges, false),
                _ => {}
            }
            width = column + 1;
            if self.wordy.is_none()
                && column == taken
                && quotes == Quotes::None
                && !is_decimal(text)
                && !ends.iter().all(|end| is_number(end.text))
            {
                self.wordy = Some(line.number);
            }
        }
        self.width = self.width.max(width);
        let first_width = *self.first_width.get_or_insert(width);
        if width != first_width {
            self.is_uneven = true;
            if separator != Separator::Blanks
                && layout
                    .header
                    .as_ref()
                    .is_some_and(|header| width > header.width.max(first_width))
            {
                self.overfull.get_or_insert(line.number);
            }
        }
        if width > 2
            && self.wordy == Some(line.number)
            && layout
                .header
                .as_ref()
                .is_some_and(|header| width > header.width && header.text[0] == b' ')
        {
            // Columns that are lined up under their titles have no more fields than titles.
            self.overfull.get_or_insert(line.number);
        }
        if let (Some(place), Some(values)) = (layout.values, &mut context.attributes.values) {
            place.note(values, layout, line, self.edges)?;
        }
        (self.last_line, self.edges) = (line.number, self.edges + 1);
        batch.push([&ends[0].name()?, &ends[1].name()?], line.number)
    }

    /// Stops where a name may hold the separator, or start like a comment.
    fn check_names(&self, layout: &Layout, labels: &Labels) -> Result<(), Error> {
        let is_loose = layout.header.is_none() || layout.separator == Separator::Blanks;
        if let Some(line) = self.overfull.or(self.wordy.filter(|_| self.is_uneven && is_loose)) {
            let cause = message!(
                "this row has either extra columns, or names that hold the separator; put such names \
                         in double quotes, or if there are none, name the ends with {}",
                Setting::Columns
            );
            return Err(Error::ambiguous(line, cause));
        }
        if let Some((line, mark)) = self.tight_comment
            && let Some(name) = labels.iter().find(|name| name[0] == mark && name.len() > 1)
        {
            let cause = message!(
                "this is either a comment, or an edge between names like {}; pass {} \
                 or {}, or put such names in double quotes",
                Name::quoted(name),
                Setting::Comments.to(false),
                Setting::Comments.to(true)
            );
            return Err(Error::ambiguous(line, cause));
        }
        Ok(())
    }

    fn tell(&self, [vertices, edges]: [u64; 2], context: &mut Context) -> Result<(), Error> {
        if let Some(line) = self.tight_comment_below {
            let advice = message!(
                "pass {}, or put names that start with '#' or '%' in double quotes",
                Setting::Comments.to(false)
            );
            if edges == 0 {
                return Err(Error::ambiguous(line, message!("every row is a comment; {}", advice)));
            }
            context.warn(Diagnostic::assumed(message!(
                "{} is skipped as a comment; if it is an edge, {}",
                Part::Line(line),
                advice
            )));
        }
        if edges == 0 {
            context.warn(Diagnostic::suspicious("the file has a header row but no edges"));
        }
        if let Some(line) = self.lone_vertex {
            context.warn(Diagnostic::assumed(message!(
                "{} has an empty second end, and is taken as a vertex without that edge",
                Part::Line(line)
            )));
        }

        if let Some((line, [declared_vertices, declared_edges])) = self.declared
            && (declared_vertices != vertices || edges < declared_edges)
        {
            context.warn(Diagnostic::suspicious(message!(
                "{} declares {} vertices and {} edges, but the file has {} and {}",
                Part::Line(line),
                declared_vertices,
                declared_edges,
                vertices,
                edges
            )));
        }
        Ok(())
    }
}

fn is_problem_line(line: &Line) -> bool {
    announced(line).is_some() && line.words().skip(2).filter_map(natural).count() == 2
}

/// The ends of a row that lacks the separator, if it is plainly a pair all the same.
#[cold]
fn typed_with_spaces<'a>(
    layout: &Layout,
    text: &'a [u8],
    line: u64,
) -> Result<[Field<'a>; 2], Error> {
    if let [first, second] = Separator::Blanks.split(text).take(3).collect::<Vec<_>>()[..]
        && layout.columns == [0, 1]
        && (layout.separator == Separator::Byte(b'\t') && layout.has_single_words
            || is_number(first.text) && is_number(second.text))
    {
        return Ok([first, second]);
    }
    Err(Error::malformed(line, format!("an edge needs two vertices, found {}", shown(text))))
}

/// The number in a field like `12 # a remark`.
#[inline]
fn without_comment(field: Field) -> Field {
    let digits = field.text.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let is_remark = field.quotes == Quotes::None
        && digits > 0
        && field.text[digits..].trim_ascii_start().starts_with(b"# ");
    if is_remark { Field { text: &field.text[..digits], ..field } } else { field }
}
