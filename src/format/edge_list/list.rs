//! A finished edge list, and the other things that its first row or its whole shape could be.

use super::fields::{Field, Separator};
use super::layout::Layout;
use super::sample::Sample;
use crate::error::Error;
use crate::format::context::Context;
use crate::input::words::natural;
use crate::names::labels::Labels;

/// How many names the first row is compared with.
const SAMPLE: usize = 1000;
pub(super) const INSIST: &str = "pass '--format edge-list'";

pub(super) struct List<'a> {
    pub sample: &'a Sample,
    pub layout: &'a Layout,
    pub labels: &'a Labels,
    pub edges: &'a [[u32; 2]],
}

impl List<'_> {
    pub fn occurrences(&self, vertex: u32) -> usize {
        self.edges.as_flattened().iter().filter(|&&end| end == vertex).take(2).count()
    }

    pub fn each_vertex_starts_one_row(&self) -> bool {
        let mut seen = vec![false; self.labels.count()];
        self.edges.len() == seen.len()
            && self.edges.iter().all(|edge| !std::mem::replace(&mut seen[edge[0] as usize], true))
    }

    pub fn check_header(&self, context: &mut Context) -> Result<(), Error> {
        let either = |line| {
            let cause =
                "this is either a header row or an edge; pass '--header yes' or '--header no'";
            Err(Error::ambiguous(line, cause))
        };
        if let Some(header) = &self.layout.header {
            let is_vertex = header.titles.iter().any(|title| self.labels.find(title).is_some());
            return if is_vertex { either(header.line) } else { Ok(()) };
        }
        // The first row is suspect if it is a lone edge between two words, among connected ones.
        let is_word = |vertex| {
            self.labels.name(vertex)[0].is_ascii_alphabetic() && self.occurrences(vertex) == 1
        };
        if self.labels.count() == 2 * self.edges.len()
            || self.edges.first() != Some(&[0, 1])
            || !is_word(0)
            || !is_word(1)
        {
            return Ok(());
        }
        let own = [0, 1].map(|vertex| style(self.labels.name(vertex)));
        if !self.labels.iter().skip(2).take(SAMPLE).any(|name| own.contains(&style(name))) {
            return either(self.layout.first_line);
        }
        if self.layout.separator != Separator::Blanks {
            let line = self.layout.first_line;
            context.warn(&format!(
                "line {line} is taken as an edge; '--header yes' makes it a header"
            ));
        }
        Ok(())
    }

    /// A first row `N M` or `N N M` that counts the rest.
    pub fn check_counts(&self) -> Result<(), Error> {
        let Some(row) = self.sample.rows.iter().find(|row| row.line >= self.layout.first_line)
        else {
            return Ok(());
        };
        let first = self.layout.separator.split(&row.text);
        let (vertices, edges, other) =
            match first.take(4).map(|field| natural(field.text)).collect::<Vec<_>>()[..] {
                [Some(vertices), Some(edges)] => {
                    (vertices, edges, "start it with 'p ds ' or pass '--header yes'")
                }
                [Some(rows), Some(columns), Some(edges)] if rows == columns => {
                    (rows, edges, "pass '--format mtx'")
                }
                _ => return Ok(()),
            };
        let is_in_range =
            |&end: &u32| natural(self.labels.name(end)).is_some_and(|id| id <= vertices);
        if edges > 1
            && self.edges.len() as u64 - 1 == edges
            && self.edges[1..].as_flattened().iter().all(is_in_range)
        {
            let cause = format!(
                "this is either a count of the vertices and edges below, or an edge; for a count \
                 {other}, for an edge {INSIST}"
            );
            return Err(Error::ambiguous(row.line, cause));
        }
        Ok(())
    }

    /// A square of zeros and ones, with or without names along its sides.
    pub fn check_matrix(&self) -> Result<(), Error> {
        let size = self.edges.len();
        let is_bit = |field: Field| matches!(field.text, b"0" | b"1" | b"0.0" | b"1.0");
        let mut rows = self.sample.rows.iter().filter(|row| row.line >= self.layout.first_line);
        let is_matrix_row = |text| {
            let fields = self.layout.separator.split(text);
            (size..=size + 1).contains(&fields.clone().count()) && fields.skip(1).all(is_bit)
        };
        if size > 2
            && self.labels.count() <= size + 2
            && self
                .edges
                .iter()
                .all(|edge| matches!(self.labels.name(edge[1]), b"0" | b"1" | b"0.0" | b"1.0"))
            && rows.all(|row| is_matrix_row(&row.text))
        {
            let cause = format!(
                "this is either an adjacency matrix, which cannot be read, or an edge list, for \
                 which {INSIST}"
            );
            return Err(Error::ambiguous(self.layout.first_line, cause));
        }
        Ok(())
    }
}

/// How a name is spelled: which kinds of character it has, and whether it starts with a capital.
fn style(name: &[u8]) -> [bool; 4] {
    let has = |test: fn(&u8) -> bool| name.iter().any(test);
    [
        name[0].is_ascii_uppercase(),
        has(u8::is_ascii_lowercase),
        has(u8::is_ascii_digit),
        has(|byte| b" _@".contains(byte)),
    ]
}
