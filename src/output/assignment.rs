//! The assignment as CSV.

use std::io::{self, BufWriter, Write};

use crate::model::graph::Graph;
use crate::model::question::Question;

/// A spreadsheet takes a cell that starts with one of these for a formula.
const FORMULA_SIGNS: &[u8] = b"=+-@";

fn write_name(name: &[u8], out: &mut impl Write) -> io::Result<()> {
    let is_number =
        str::from_utf8(name).is_ok_and(|text| text.parse::<f64>().is_ok_and(f64::is_finite));
    let is_formula = !is_number
        && name.trim_ascii_start().first().is_some_and(|sign| FORMULA_SIGNS.contains(sign));
    // A spreadsheet may split at other separators than the comma, and would then start a cell there.
    if !is_formula && !name.iter().any(|byte| b",;\"\t\r\n".contains(byte)) {
        return out.write_all(name);
    }
    let parts: Vec<&[u8]> = name.split(|&byte| byte == b'"').collect();
    out.write_all(
        &[if is_formula { &b"\"'"[..] } else { b"\"" }, &parts.join(&b"\"\""[..]), b"\""].concat(),
    )
}

impl Question {
    /// Writes [`assign`](Self::assign) as CSV, with the columns `element`, `set`, `distance` (or `score`) and
    /// `count`. A name that a spreadsheet would take for a formula gets an apostrophe in front.
    ///
    /// # Errors
    /// If `out` fails.
    ///
    /// # Panics
    /// As [`assign`](Self::assign).
    pub fn write_assignment(
        &self,
        graph: &Graph,
        vertices: &[u32],
        out: impl Write,
    ) -> io::Result<()> {
        let (threshold, mut out) =
            (graph.distances.as_ref().map(|all| all.threshold), BufWriter::new(out));
        writeln!(
            out,
            "element,set,{},count",
            threshold.map_or("distance", |threshold| threshold.measure().noun())
        )?;
        for (element, assignment) in (0..).zip(self.assign(graph, vertices)) {
            write_name(&graph.element_name(element), &mut out)?;
            out.write_all(b",")?;
            assignment.set.map_or(Ok(()), |set| write_name(&graph.name(set), &mut out))?;
            // Twelve digits leave out the rounding errors of sums and of the sphere.
            let distance = assignment
                .distance
                .map(|value| format!("{value:.11e}").parse().unwrap_or(value).to_string());
            writeln!(out, ",{},{}", distance.unwrap_or_default(), assignment.count)?;
        }
        out.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_name_becomes_a_formula_or_two_cells() {
        for (name, cell) in [
            ("Köln", "Köln"),
            ("-12.5", "-12.5"),
            ("=1+1", "\"'=1+1\""),
            (" @x", "\"' @x\""),
            ("-inf", "\"'-inf\""),
            ("a;=b \"c\"", "\"a;=b \"\"c\"\"\""),
        ] {
            let mut out = Vec::new();
            write_name(name.as_bytes(), &mut out).unwrap();
            assert_eq!(out, cell.as_bytes());
        }
    }
}
