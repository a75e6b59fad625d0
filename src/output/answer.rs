//! The answer: its size, then one vertex a line, under the input's own names.

use std::io::{self, Write};

use crate::model::graph::Graph;

/// Writes `vertices` as an answer for `graph`. It buffers, so `out` need not.
///
/// # Errors
/// Those of `out`.
///
/// # Panics
/// If a vertex is out of range.
pub fn write_answer(graph: &Graph, vertices: &[u32], mut out: impl Write) -> io::Result<()> {
    out.write_all(format!("{}\n", vertices.len()).as_bytes())?;
    write_names(graph, vertices, out)
}

/// The same without the size.
///
/// # Errors
/// Those of `out`.
///
/// # Panics
/// If a vertex is out of range.
pub fn write_names(graph: &Graph, vertices: &[u32], out: impl Write) -> io::Result<()> {
    let mut out = io::BufWriter::with_capacity(1 << 16, out);
    for &vertex in vertices {
        out.write_all(&graph.name(vertex))?;
        out.write_all(b"\n")?;
    }
    out.flush()
}
