//! What the formats that declare their size up front have in common: the `p` line of PACE and
//! DIMACS, and holding the data against the declared count.

use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, ErrorKind};
use crate::base::message::{Name, Part, message};
use crate::base::setting::Setting;
use crate::base::words::natural;
use crate::io::context::Context;
use crate::io::kind::Format;
use crate::io::stream::scanner::{Line, Scanner};
use crate::model::edges::check_size;

/// Dominating set, treewidth, vertex cover and treedepth, cluster editing, twin-width.
pub(crate) const GRAPH_KINDS: &[&str] = &["ds", "tw", "td", "tdp", "vc", "cep", "tww"];
pub(crate) const HITTING_KINDS: &[&str] = &["hs"];
pub(crate) const DIMACS_KINDS: &[&str] = &["edge", "edges", "col", "clq", "sp", "max"];

/// The format that a line `p KIND ...` announces.
pub(crate) fn announced(line: &Line) -> Option<Format> {
    let mut words = line.words();
    let (b"p" | b"P", kind) = (words.next()?, words.next()?) else { return None };
    let families = [
        (GRAPH_KINDS, Format::Pace),
        (HITTING_KINDS, Format::HittingSet),
        (DIMACS_KINDS, Format::Dimacs),
    ];
    let is_it = |known: &&str| kind.eq_ignore_ascii_case(known.as_bytes());
    families.into_iter().find(|(kinds, _)| kinds.iter().any(is_it)).map(|(_, format)| format)
}

#[derive(Clone, Copy)]
pub(crate) struct Header {
    pub vertices: u64,
    pub edges: u64,
    pub line: u64,
}

/// Whether PACE and DIMACS skip this line.
pub(crate) fn is_comment(line: &Line) -> bool {
    matches!(line.first(), None | Some(b'c' | b'C'))
}

impl Header {
    pub fn checked(vertices: u64, edges: u64, line: u64) -> Result<Self, Error> {
        check_size(vertices, edges).map_err(|error| error.at(line))?;
        Ok(Self { vertices, edges, line })
    }

    /// Checks the limits, and tells the caller of the reader that the vertices are 1 to N.
    pub fn declare(vertices: u64, edges: u64, line: u64, to: &mut Context) -> Result<Self, Error> {
        let header = Self::checked(vertices, edges, line)?;
        if let Some(format) = to.findings.format.filter(|_| !to.settings.is_transposed) {
            (to.on_header)(format, vertices as usize);
        }
        Ok(header)
    }

    /// Reads up to the line `p KIND N M`, where KIND is one of `kinds`.
    pub fn problem_line(
        scanner: &mut Scanner,
        kinds: &[&str],
        context: &mut Context,
    ) -> Result<Self, Error> {
        let expected = format!("expected a header like 'p {} <vertices> <edges>'", kinds[0]);
        while let Some(line) = scanner.next_line()? {
            if is_comment(&line) {
                continue;
            }
            let words: Vec<_> = line.words().take(5).collect();
            if let [b"p" | b"P", kind, vertices, edges] = words[..]
                && kinds.iter().any(|known| kind.eq_ignore_ascii_case(known.as_bytes()))
                && let (Some(vertices), Some(edges)) = (natural(vertices), natural(edges))
            {
                return Self::declare(vertices, edges, line.number, context);
            }
            let cause = message!("{}, found {}", expected, Name::quoted(line.text));
            return Err(match (natural(words[0]).is_some(), kinds == HITTING_KINDS) {
                (true, true) => line.error(cause).offer(
                    [Setting::Format.to("hyperedges")],
                    "it is in the format of hMETIS, or has no header",
                ),
                (true, false) if words.len() == 2 => line.error(cause).offer(
                    [Setting::Format.to("edge-list")],
                    "no header was lost, and every vertex has an edge",
                ),
                _ => line.error(cause),
            });
        }
        Err(Error::malformed(scanner.line(), format!("{expected}, found the end of the input")))
    }

    pub fn refuse_another(&self, line: &Line) -> Result<(), Error> {
        if matches!(line.first(), Some(b'p' | b'P')) {
            return Err(line.error(format!("a second header; the first is on line {}", self.line)));
        }
        Ok(())
    }

    /// Whether both numbers are vertices.
    #[inline(always)]
    pub fn holds(&self, u: u32, v: u32) -> bool {
        u64::from(u.wrapping_sub(1).max(v.wrapping_sub(1))) < self.vertices
    }

    /// The error for an input that ended mid-line with edges still to come.
    pub fn cut_off(&self, found: u64, scanner: &Scanner) -> Option<Error> {
        (found < self.edges && scanner.ended_mid_line()).then(|| {
            let cause = format!(
                "the file was cut off: its last line is unfinished, and only {found} of the \
                 header's {} edges are there",
                self.edges
            );
            Error::malformed(scanner.line(), cause).of_kind(ErrorKind::CutOff)
        })
    }

    /// Ends the reading of edges that stopped with `outcome` after `found` of them.
    pub fn conclude(
        &self,
        outcome: Result<(), Error>,
        found: u64,
        scanner: &Scanner,
        context: &mut Context,
    ) -> Result<(), Error> {
        // A cut explains a broken last line too, unless that line would have been the last edge.
        if self.cut_off(found + u64::from(outcome.is_err()), scanner).is_some() {
            self.cut_off(found, scanner).map_or(Ok(()), Err)?;
        }
        outcome.map_err(|error| error.at(scanner.line()))?;
        self.compare(found, context)
    }

    /// Fails if edges are missing. Some headers count each edge from both ends, and some files list it so.
    pub fn compare(&self, found: u64, context: &mut Context) -> Result<(), Error> {
        if found == self.edges || found * 2 == self.edges || found == self.edges.saturating_mul(2) {
            return Ok(());
        }
        let words = message!(
            "the header on {} declares {} edges, but the file has {}",
            Part::Line(self.line),
            self.edges,
            found
        );
        if found < self.edges {
            return Err(Error::new(
                ErrorKind::CutOff,
                message!("{}; it may have been cut off", words),
            )
            .at(self.line));
        }
        context.warn(Diagnostic::suspicious(words));
        Ok(())
    }
}
