//! graph6, sparse6 and digraph6, as Brendan McKay defines them for nauty: one graph on one line,
//! six bits to a character.

use super::header::Header;
use crate::base::error::Error;
use crate::base::message::message;
use crate::base::setting::Setting;
use crate::io::attributes::ArcMeaning;
use crate::io::context::Context;
use crate::io::parsed::Parsed;
use crate::io::stream::scanner::Scanner;
use crate::model::edges::Edges;
use crate::model::names::Names;

const BANNERS: [&[u8]; 3] = [b">>graph6<<", b">>sparse6<<", b">>digraph6<<"];

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Triangle,
    Sparse,
    Square,
}

/// One graph, not yet decoded.
pub(crate) struct Code<'a> {
    form: Form,
    pub vertices: u64,
    data: &'a [u8],
}

fn bits(data: &[u8]) -> impl Iterator<Item = u64> {
    data.iter().flat_map(|byte| (0..6).rev().map(move |bit| u64::from(byte - b'?') >> bit & 1))
}

impl<'a> Code<'a> {
    /// For a line [without its banner](without_banner).
    pub fn parse(line: &'a [u8]) -> Result<Self, &'static str> {
        let (form, text) = match line {
            [b':', rest @ ..] => (Form::Sparse, rest),
            [b'&', rest @ ..] => (Form::Square, rest),
            [b';', ..] => {
                return Err("this is incremental sparse6; 'copyg -s' writes each graph in full");
            }
            _ => (Form::Triangle, line),
        };
        if !text.iter().all(|byte| (b'?'..=b'~').contains(byte)) {
            return Err("graph6 has only the characters '?' to '~'");
        }
        let (size, data) = match text {
            [b'~', b'~', rest @ ..] => rest.split_at_checked(6),
            [b'~', rest @ ..] => rest.split_at_checked(3),
            _ => text.split_at_checked(1),
        }
        .ok_or("the number of vertices is cut off")?;
        let vertices = bits(size).fold(0, |number, bit| number << 1 | bit);
        let square = u128::from(vertices).pow(2);
        let entries =
            if form == Form::Square { square } else { (square - u128::from(vertices)) / 2 };
        if form != Form::Sparse && entries.div_ceil(6) != data.len() as u128 {
            return Err("the length of this line does not fit its number of vertices");
        }
        Ok(Self { form, vertices, data })
    }

    pub fn is_directed(&self) -> bool {
        self.form == Form::Square
    }

    pub fn edges(&self, mut push: impl FnMut(u64, u64) -> Result<(), Error>) -> Result<(), Error> {
        let count = self.vertices;
        if self.form != Form::Sparse {
            return self.matrix_entries(push);
        }
        let mut bits = bits(self.data);
        let width = count.max(2).next_power_of_two().ilog2();
        let mut current = 0;
        while let Some(step) = bits.next()
            && let Some(other) =
                (0..width).try_fold(0, |number, _| Some(number << 1 | bits.next()?))
        {
            current += step;
            // The padding is made of ones, which lead past the last vertex.
            if other.max(current) >= count {
                break;
            } else if other > current {
                current = other;
            } else {
                push(other, current)?;
            }
        }
        Ok(())
    }

    /// It goes from one set bit to the next.
    fn matrix_entries(
        &self,
        mut push: impl FnMut(u64, u64) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let length = |row| if self.form == Form::Square { self.vertices } else { row };
        let mut row = 0;
        let mut row_start = 0;
        for (first, characters) in (0..).step_by(60).zip(self.data.chunks(10)) {
            let word = characters.iter().fold(0, |word, byte| word << 6 | u64::from(byte - b'?'));
            let mut word = (word << (64 - 6 * characters.len())).reverse_bits();
            while word != 0 {
                let place = first + u64::from(word.trailing_zeros());
                word &= word - 1;
                while place >= row_start + length(row) {
                    row_start += length(row);
                    row += 1;
                }
                if row < self.vertices {
                    push(row, place - row_start)?;
                }
            }
        }
        Ok(())
    }
}

/// What is left of a line without blanks and a banner. If that is nothing, the line holds no graph.
pub(crate) fn without_banner(line: &[u8]) -> &[u8] {
    let line = line.trim_ascii();
    BANNERS.iter().find_map(|banner| line.strip_prefix(*banner)).unwrap_or(line)
}

pub(crate) fn is_graph(line: &[u8]) -> bool {
    BANNERS.iter().any(|banner| line.starts_with(banner))
        || Code::parse(without_banner(line)).is_ok()
}

pub(crate) fn read(scanner: &mut Scanner, context: &mut Context) -> Result<Parsed, Error> {
    let mut edges = Edges::default();
    let mut vertices = None;
    while let Some(line) = scanner.next_line()? {
        let text = without_banner(line.text);
        if line.first().is_none() || text.is_empty() {
            continue;
        }
        if vertices.is_some() {
            return Err(line.error(message!(
                "a second graph starts here; {} gives a row for each",
                Setting::SolveEach
            )));
        }
        let code = Code::parse(text).map_err(|cause| line.error(cause))?;
        vertices = Some(Header::declare(code.vertices, 0, line.number, context)?.vertices);
        if code.is_directed() {
            context.attributes.are_one_way = true;
            context.attributes.arcs = ArcMeaning::Followed;
        }
        code.edges(|u, v| edges.push(u as u32, v as u32))?;
    }
    let vertices = vertices.ok_or_else(|| Error::malformed(1, "the file holds no graph"))?;
    context.network(edges, vertices as usize, Names::Numbered)
}
