//! graph6, sparse6 and digraph6, as Brendan McKay defines them for nauty: one graph on one line,
//! six bits to a character.

use super::header::Header;
use crate::base::error::Error;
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

struct Code<'a> {
    form: Form,
    vertices: u64,
    data: &'a [u8],
}

fn bits(data: &[u8]) -> impl Iterator<Item = u64> {
    data.iter().flat_map(|byte| (0..6).rev().map(move |bit| u64::from(byte - b'?') >> bit & 1))
}

impl<'a> Code<'a> {
    fn parse(line: &'a [u8]) -> Result<Self, &'static str> {
        let line = line.trim_ascii();
        let line = BANNERS.iter().find_map(|banner| line.strip_prefix(*banner)).unwrap_or(line);
        let (form, text) = match line {
            [b':', rest @ ..] => (Form::Sparse, rest),
            [b'&', rest @ ..] => (Form::Square, rest),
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

    fn edges(&self, mut push: impl FnMut(u64, u64) -> Result<(), Error>) -> Result<(), Error> {
        let (count, mut bits) = (self.vertices, bits(self.data));
        if self.form != Form::Sparse {
            let length = |row| if self.form == Form::Square { count } else { row };
            let places = (0..count).flat_map(|u| (0..length(u)).map(move |v| (u, v)));
            return places
                .zip(bits)
                .filter(|&(_, bit)| bit == 1)
                .try_for_each(|((u, v), _)| push(u, v));
        }
        let (width, mut current) = (count.max(2).next_power_of_two().ilog2(), 0);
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
}

pub(crate) fn is_graph(line: &[u8]) -> bool {
    BANNERS.iter().any(|banner| line.starts_with(banner)) || Code::parse(line).is_ok()
}

pub(crate) fn read(scanner: &mut Scanner, context: &mut Context) -> Result<Parsed, Error> {
    let (mut edges, mut vertices) = (Edges::default(), None);
    while let Some(line) = scanner.next_line()? {
        if line.first().is_none() || BANNERS.contains(&line.text.trim_ascii()) {
            continue;
        }
        if vertices.is_some() {
            return Err(line.error("a second graph starts here; graph6 has one graph a line"));
        }
        let code = Code::parse(line.text).map_err(|cause| line.error(cause))?;
        vertices = Some(Header::declare(code.vertices, 0, line.number, context)?.vertices);
        if code.form == Form::Square {
            context.declare_directed();
        }
        code.edges(|u, v| edges.push(u as u32, v as u32))?;
    }
    let vertices = vertices.ok_or_else(|| Error::malformed(1, "the file holds no graph"))?;
    context.network(edges, vertices as usize, Names::Numbered)
}
