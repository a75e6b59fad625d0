//! KONECT edge lists. The first line, `% STRUCTURE WEIGHTS`, says whether the graph is undirected
//! (`sym`), directed (`asym`) or bipartite (`bip`). The second may count `% EDGES LEFT RIGHT`, and
//! then the ids are 1 to N, with or without edges.

use fxhash::FxHashMap;

use super::header::Header;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::base::setting::Setting;
use crate::base::words::{is_blank, natural, vertex};
use crate::io::context::Context;
use crate::io::kind::Format;
use crate::io::parsed::Parsed;
use crate::io::stream::scanner::{Line, Scanner};
use crate::io::values::Values;
use crate::model::edges::Edges;
use crate::model::labels::Labels;
use crate::model::names::{Names, SIDES, SIDES_WARNING};

#[derive(Clone, Copy, PartialEq)]
enum KonectKind {
    Undirected,
    Directed,
    Bipartite,
}

#[derive(Clone, Copy)]
pub(crate) struct Declaration {
    structure: KonectKind,
    is_weighted: bool,
    /// Lines add (+1) and remove (-1) edges.
    is_dynamic: bool,
    /// The line, and its counts of edges, left and right vertices.
    counts: Option<(u64, [u64; 3])>,
}

/// Ids are numbers, so whatever a spreadsheet has put between or around them separates.
fn fields(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|&byte| is_blank(byte) || matches!(byte, b',' | b';' | b'"'))
        .filter(|field| !field.is_empty())
}

fn comment<'a>(line: &Line<'a>) -> Option<Vec<&'a [u8]>> {
    let start = line.text.iter().position(|&byte| !is_blank(byte) && byte != b'"')?;
    Some(fields(line.text[start..].strip_prefix(b"%")?).take(4).collect())
}

/// What the comments at the start of the input declare, if they are KONECT's.
pub(crate) fn declaration(scanner: &mut Scanner) -> Result<Option<Declaration>, Error> {
    let mut found: Option<Declaration> = None;
    while let Some(line) = scanner.next_line()? {
        let Some(words) = comment(&line) else {
            if fields(line.text).next().is_some() {
                break;
            }
            continue;
        };
        if let Some(declaration) = &mut found {
            let counts = match words.iter().map(|word| natural(word)).collect::<Vec<_>>()[..] {
                [Some(edges), Some(left), Some(right)] => Some([edges, left, right]),
                [Some(edges), Some(all)] if declaration.structure != KonectKind::Bipartite => {
                    Some([edges, all, all])
                }
                _ => None,
            };
            declaration.counts = counts.map(|counts| (line.number, counts));
            break;
        }
        let word = |index: usize| words.get(index).map(|word| word.to_ascii_lowercase());
        let structure = match word(0).as_deref() {
            Some(b"sym") => KonectKind::Undirected,
            Some(b"asym") => KonectKind::Directed,
            Some(b"bip") => KonectKind::Bipartite,
            _ => continue,
        };
        let is_weighted = word(1).is_some_and(|weights| weights != b"unweighted");
        let is_dynamic = word(1).is_some_and(|weights| weights == b"dynamic");
        found = Some(Declaration { structure, is_weighted, is_dynamic, counts: None });
    }
    Ok(found)
}

pub(crate) fn read(scanner: &mut Scanner, context: &mut Context) -> Result<Parsed, Error> {
    let declaration = scanner.look_ahead(declaration)?.expect("the caller has seen it");
    context.settings.check(&[Setting::Directed], Format::EdgeList)?;
    match declaration.structure {
        KonectKind::Undirected => {}
        KonectKind::Directed => context.attributes.are_one_way = true,
        KonectKind::Bipartite => context.warn(Diagnostic::assumed(SIDES_WARNING)),
    }
    if declaration.is_dynamic {
        context.warn(Diagnostic::assumed(
            "the graph is dynamic; only edges added more often than removed are kept",
        ));
    }
    let is_bipartite = declaration.structure == KonectKind::Bipartite;
    let mut edges = Edges::default();
    let mut rows = 0;
    let Some((line, [declared, left, right])) = declaration.counts else {
        let mut labels = Labels::default();
        let mut name = Vec::new();
        read_rows(
            scanner,
            declaration,
            &mut edges,
            &mut rows,
            context.attributes.values.as_mut(),
            |id, side, _| {
                name.clear();
                name.extend(is_bipartite.then_some(SIDES[side]).iter().chain(id));
                labels.intern(&name)
            },
        )?;
        return context.network(edges, labels.count(), Names::Labels(labels));
    };
    let (header, names, limits, shifts) = if is_bipartite {
        let header = Header::checked(left.saturating_add(right), declared, line)?;
        (header, Names::Sides { left: left as u32 }, [left, right], [0, left as u32])
    } else {
        let header = Header::declare(left.max(right), declared, line, context)?;
        (header, Names::Numbered, [header.vertices; 2], [0; 2])
    };
    let outcome = read_rows(
        scanner,
        declaration,
        &mut edges,
        &mut rows,
        context.attributes.values.as_mut(),
        |id, side, line| Ok(shifts[side] + vertex(id, limits[side], line)?),
    );
    header.conclude(outcome, rows, scanner, context)?;
    context.network(edges, header.vertices as usize, names)
}

/// `resolve` turns an id, its column and its line into a vertex.
fn read_rows(
    scanner: &mut Scanner,
    declaration: Declaration,
    edges: &mut Edges,
    rows: &mut u64,
    mut values: Option<&mut Values>,
    mut resolve: impl FnMut(&[u8], usize, u64) -> Result<u32, Error>,
) -> Result<(), Error> {
    let mut net: FxHashMap<[u32; 2], i64> = FxHashMap::default();
    while let Some(line) = scanner.next_line()? {
        let mut fields = fields(line.text);
        let Some(first) = fields.next().filter(|id| !matches!(id[0], b'%' | b'#')) else {
            continue;
        };
        let second = fields.next().ok_or_else(|| line.error("an edge needs two vertices"))?;
        let mut ends = [resolve(first, 0, line.number)?, resolve(second, 1, line.number)?];
        if declaration.is_dynamic {
            if declaration.structure == KonectKind::Undirected {
                ends.sort_unstable();
            }
            net.try_reserve(1)?;
            let removes = fields.next().is_some_and(|change| change[0] == b'-');
            *net.entry(ends).or_default() += if removes { -1 } else { 1 };
        } else {
            if let (Some(values), Some(weight), true) =
                (&mut values, fields.next(), declaration.is_weighted)
            {
                values.note(edges.count(), b"", weight, line.number);
            }
            edges.push(ends[0], ends[1])?;
        }
        *rows += 1;
    }
    net.into_iter().filter(|&(_, count)| count > 0).try_for_each(|([u, v], _)| edges.push(u, v))
}
