//! Reads a stream of graphs into batches, each of which is worth the way to another thread.

use std::io::Read;

use crate::base::error::Error;
use crate::io::formats::graph6::{self, Code};
use crate::io::stream::scanner::Scanner;
use crate::io::stream::unpack;
use crate::model::edges::check_size;

/// A batch is full at this effort, where a graph counts as the cube of its vertices: some 1,400 graphs of 9 vertices, or
/// one of 100.
const BATCH_EFFORT: u64 = 1_000_000;
/// Or at this length, since sparse6 can repeat an edge without end.
const BATCH_BYTES: usize = 1 << 16;

/// Lines that each hold a graph.
#[derive(Default)]
pub(super) struct Batch {
    text: Vec<u8>,
    /// The number of each line, and where it ends in `text`.
    lines: Vec<(u64, usize)>,
    effort: u64,
}

impl Batch {
    pub fn lines(&self) -> impl Iterator<Item = (u64, &[u8])> {
        let starts = [0].into_iter().chain(self.lines.iter().map(|&(_, end)| end));
        self.lines
            .iter()
            .zip(starts)
            .map(|(&(number, end), start)| (number, &self.text[start..end]))
    }

    /// Takes lines until it is full, or the next would have to be waited for. Returns whether more may come.
    fn fill(&mut self, scanner: &mut Scanner) -> Result<bool, Error> {
        while let Some(line) = scanner.next_line()? {
            let text = graph6::without_banner(line.text);
            if !text.is_empty() {
                let vertices = Code::parse(text).map_err(|cause| line.error(cause))?.vertices;
                check_size(vertices, 0).map_err(|error| error.at(line.number))?;
                self.text.extend(text);
                self.lines.push((line.number, self.text.len()));
                self.effort += vertices.clamp(8, BATCH_EFFORT).pow(3);
            }
            if self.effort >= BATCH_EFFORT
                || self.text.len() >= BATCH_BYTES
                || !scanner.has_line_ready()
            {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// Reads until the input ends, a line is bad, or `send` declines.
pub(super) fn read(source: impl Read, mut send: impl FnMut(Batch) -> bool) -> Result<(), Error> {
    unpack::with_text(source, |mut scanner| {
        loop {
            let mut batch = Batch::default();
            let has_more = batch.fill(&mut scanner);
            let is_taken = batch.lines.is_empty() || send(batch);
            if !(is_taken && has_more?) {
                return Ok(());
            }
        }
    })
}
