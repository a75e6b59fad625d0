//! PACE hitting set: `p hs N M`, then the vertices of one hyperedge a line.

use super::header::{HITTING_KINDS, Header, is_comment};
use super::set_cover::{self, Side};
use crate::base::error::{Error, ErrorKind};
use crate::base::memory::try_push;
use crate::base::words::vertex;
use crate::cover::Csr;
use crate::io::context::Context;
use crate::io::parsed::{Content, Parsed};
use crate::io::stream::scanner::Scanner;
use crate::model::edges::{Edges, check_size};

pub(crate) fn read(scanner: &mut Scanner, context: &mut Context) -> Result<Parsed, Error> {
    let header = Header::problem_line(scanner, HITTING_KINDS, context)?;
    let mut offsets = vec![0];
    let mut items = Vec::new();
    while let Some(line) = scanner.next_line()? {
        header.refuse_another(&line)?;
        if !is_comment(&line) {
            for word in line.words() {
                try_push(&mut items, vertex(word, header.vertices, line.number)?)?;
            }
            check_size(0, items.len() as u64)?;
            try_push(&mut offsets, items.len() as u32)?;
        }
    }
    let found = offsets.len() as u64 - 1;
    if found < header.edges {
        let cause = format!(
            "the file ends after {found} of the header's {} hyperedges; it was cut off, or a \
             hyperedge is empty",
            header.edges
        );
        return Err(Error::malformed(scanner.line(), cause).of_kind(ErrorKind::CutOff));
    }
    header.conclude(Ok(()), found, scanner, context)?;
    let hyperedges = Csr::from_unsorted(offsets, items);
    if context.settings.is_transposed {
        let mut pairs = Edges::default();
        for (edge, vertices) in (0..).zip(hyperedges.iter()) {
            vertices.iter().try_for_each(|&vertex| pairs.push(edge, vertex))?;
        }
        return set_cover::finish(
            pairs,
            Side::numbered(hyperedges.rows()),
            Side::numbered(header.vertices as usize),
            None,
            context,
        );
    }
    Ok(Parsed::of(Content::Hyperedges(hyperedges, header.vertices as usize)))
}
