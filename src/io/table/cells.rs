//! Rows of cells in one buffer, whatever they have come from.

use std::ops::Range;

use crate::base::error::Error;
use crate::base::memory::try_push;

/// The most text that is held at one time.
const MOST_BYTES: usize = u32::MAX as usize;

#[derive(Clone, Default)]
pub(crate) struct Cells {
    text: Vec<u8>,
    /// Where each cell starts and ends in `text`.
    spans: Vec<[u32; 2]>,
    /// The line of each row, and its part of `spans`.
    rows: Vec<(u64, Range<usize>)>,
    /// The spans that belong to finished rows.
    used: usize,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Row<'a> {
    pub line: u64,
    text: &'a [u8],
    spans: &'a [[u32; 2]],
}

impl Cells {
    /// Stores text in which cells will be [marked](Self::mark), and returns where it starts.
    #[inline]
    pub fn store(&mut self, text: &[u8]) -> Result<usize, Error> {
        let start = self.text.len();
        if start + text.len() > MOST_BYTES {
            return Err(Error::too_long("the table", MOST_BYTES));
        }
        self.text.try_reserve(text.len())?;
        self.text.extend_from_slice(text);
        Ok(start)
    }

    #[inline]
    pub fn mark(&mut self, start: usize, length: usize) -> Result<(), Error> {
        try_push(&mut self.spans, [start as u32, (start + length) as u32])
    }

    /// Adds a cell to the row that is being built.
    pub fn push(&mut self, cell: &[u8]) -> Result<(), Error> {
        let start = self.store(cell)?;
        self.mark(start, cell.len())
    }

    #[inline]
    pub fn end_row(&mut self, line: u64) -> Result<(), Error> {
        let spans = self.used..self.spans.len();
        self.used = spans.end;
        try_push(&mut self.rows, (line, spans))
    }

    pub fn push_row<'a>(
        &mut self,
        mut cells: impl Iterator<Item = &'a [u8]>,
        line: u64,
    ) -> Result<(), Error> {
        cells.try_for_each(|cell| self.push(cell))?;
        self.end_row(line)
    }

    pub fn count(&self) -> usize {
        self.rows.len()
    }

    pub fn bytes(&self) -> usize {
        self.text.len()
    }

    #[inline]
    pub fn rows(&self) -> impl DoubleEndedIterator<Item = Row<'_>> + Clone {
        self.rows.iter().map(|(line, spans)| Row {
            line: *line,
            text: &self.text,
            spans: &self.spans[spans.clone()],
        })
    }

    pub fn retain(&mut self, mut keeps: impl FnMut(Row) -> bool) {
        let Self { text, spans, rows, .. } = self;
        rows.retain(|(line, own)| keeps(Row { line: *line, text, spans: &spans[own.clone()] }));
    }

    pub fn clear(&mut self) {
        self.text.clear();
        self.spans.clear();
        self.rows.clear();
        self.used = 0;
    }
}

impl<'a> Row<'a> {
    /// Empty beyond the end of the row.
    #[inline]
    pub fn get(self, column: usize) -> &'a [u8] {
        let span = self.spans.get(column);
        span.map_or(&[], |&[start, end]| &self.text[start as usize..end as usize])
    }

    pub fn cells(self) -> impl Iterator<Item = &'a [u8]> + Clone {
        (0..self.len()).map(move |column| self.get(column))
    }

    #[inline]
    pub fn len(self) -> usize {
        self.spans.len()
    }

    /// Its length without the empty cells at its end.
    #[inline]
    pub fn width(self) -> usize {
        self.spans.iter().rposition(|[start, end]| start != end).map_or(0, |last| last + 1)
    }

    /// How many cells are not empty.
    pub fn filled(self) -> usize {
        self.spans.iter().filter(|[start, end]| start != end).count()
    }
}
