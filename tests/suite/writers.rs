//! One graph in every format and packing. Vertex v is always called v + 1.

use std::io::Write;

use domset::Format;

use crate::support::Plain;

fn rows(graph: &Plain, row: impl Fn(usize, usize) -> String) -> String {
    graph.edges.iter().map(|&(u, v)| row(u + 1, v + 1) + "\n").collect()
}

pub fn pace(graph: &Plain) -> String {
    format!(
        "p ds {} {}\n{}",
        graph.vertices,
        graph.edges.len(),
        rows(graph, |u, v| format!("{u} {v}"))
    )
}

fn neighbours(graph: &Plain, row: impl Fn(usize, Vec<String>) -> String) -> String {
    let of = |vertex| {
        let both_ways = graph.edges.iter().flat_map(|&(u, v)| [(u, v), (v, u)]);
        both_ways.filter(|&(u, _)| u == vertex).map(|(_, v)| (v + 1).to_string()).collect()
    };
    (0..graph.vertices).map(|vertex| row(vertex + 1, of(vertex)) + "\n").collect()
}

/// Only an ending or an option declares these.
pub const UNMARKED: [Format; 2] = [Format::Sif, Format::AdjacencyList];

/// The graph must have no vertex without edges, which a plain list cannot express.
pub fn every_format(graph: &Plain) -> Vec<(Format, String)> {
    let (n, m) = (graph.vertices, graph.edges.len());
    let each = |row: &dyn Fn(usize, usize) -> String| rows(graph, row);
    let nodes = |node: &dyn Fn(usize) -> String| (1..=n).map(node).collect::<String>();
    let pairs = each(&|u, v| format!("{u} {v}"));
    let has = |u: usize, v: usize| u8::from(graph.edges.contains(&(u.min(v) - 1, u.max(v) - 1)));
    let matrix_row =
        |u, after: &str| (1..=n).map(|v| format!("{}{after}", has(u, v))).collect::<String>();
    let matrix = nodes(&|u| matrix_row(u, " ") + "\n");
    vec![
        (Format::Sif, each(&|u, v| format!("{u}\tpp\t{v}"))),
        (Format::Sif, neighbours(graph, |v, row| format!("{v} pd {}", row.join(" ")))),
        (Format::AdjacencyList, neighbours(graph, |v, row| format!("{v} {}", row.join(" ")))),
        (Format::AdjacencyMatrix, matrix.clone()),
        (
            Format::AdjacencyMatrix,
            nodes(&|v| format!(",{v}"))
                + "\n"
                + &nodes(&|u| format!("{u},{}\n", matrix_row(u, ",").trim_end_matches(','))),
        ),
        (
            Format::MatrixMarket,
            format!(
                "%%MatrixMarket matrix array integer general\n{n} {n}\n{}",
                nodes(&|u| matrix_row(u, "\n"))
            ),
        ),
        (
            Format::Pajek,
            format!(
                "*Vertices {n}\n{}*Edges\n{pairs}",
                nodes(&|v| format!("{v} \"{v}\" 0.5 0.5\n"))
            ),
        ),
        (
            Format::Pajek,
            format!(
                "*Network x\n*vertices {n}\n*Arcslist\n{}*Partition p\n*Vertices {n}\n1\n",
                neighbours(graph, |v, row| format!("{v} {}", row.join(" ")))
            ),
        ),
        (Format::Pajek, format!("*Vertices {n}\n*Matrix\n{matrix}")),
        (
            Format::Graph6,
            six_bits("", n, (1..=n).flat_map(|v| (1..v).map(move |u| has(u, v))).collect(), 0),
        ),
        (
            Format::Graph6,
            six_bits(
                ">>digraph6<<&",
                n,
                (1..=n).flat_map(|v| (1..=n).map(move |u| has(u, v))).collect(),
                0,
            ),
        ),
        (Format::Graph6, sparse6(graph)),
        (Format::Pace, format!("c a comment\n{}", pace(graph))),
        (Format::Pace, format!("p tw {n} {m}\n{pairs}")),
        (
            Format::HittingSet,
            format!(
                "p hs {n} {n}\n{}",
                neighbours(graph, |v, row| format!("{v} {}", row.join(" ")))
            ),
        ),
        (Format::Dimacs, format!("c x\np edge {n} {m}\n{}", each(&|u, v| format!("e {u} {v}")))),
        (Format::Dimacs, format!("p col {n} {m}\nn 1 5\n{}", each(&|u, v| format!("e {u} {v} 2")))),
        (
            Format::Dimacs,
            format!("p sp {n} {}\n{}", 2 * m, each(&|u, v| format!("a {u} {v} 9\na {v} {u} 9"))),
        ),
        (Format::EdgeList, pairs.clone()),
        (
            Format::EdgeList,
            format!("# Nodes: {n} Edges: {m}\n{}", each(&|u, v| format!("{u}\t{v}"))),
        ),
        (Format::EdgeList, format!("% sym unweighted\n% {m} {n} {n}\n{pairs}")),
        (Format::EdgeList, format!("% asym posweighted\n{}", each(&|u, v| format!("{u} {v} 1.5")))),
        (Format::EdgeList, each(&|u, v| format!("{u} {v} {{'weight': 7, 'colour': 'red'}}"))),
        (Format::EdgeList, format!("id1,id2\n{}", each(&|u, v| format!("{u},{v}")))),
        (
            Format::EdgeList,
            format!("Weight;Target;Source\n{}", each(&|u, v| format!("0,5;\"{v}\";\"{u}\""))),
        ),
        (Format::Metis, format!("% x\n{n} {m}\n{}", neighbours(graph, |_, row| row.join(" ")))),
        (
            Format::Metis,
            format!("{n} {m} 1\n{}", neighbours(graph, |_, row| row.join(" 7 ") + " 7")),
        ),
        (
            Format::Metis,
            format!("{n} {m} 10\n{}", neighbours(graph, |_, row| format!("3 {}", row.join(" ")))),
        ),
        (
            Format::Metis,
            format!("{n} {m} 100\n{}", neighbours(graph, |_, row| format!("3 {}", row.join(" ")))),
        ),
        (
            Format::Metis,
            format!(
                "{n} {m} 111 2\n{}",
                neighbours(graph, |_, row| format!("1 2 3 {} 7", row.join(" 7 ")))
            ),
        ),
        (
            Format::MatrixMarket,
            format!("%%MatrixMarket matrix coordinate pattern symmetric\n%\n{n} {n} {m}\n{pairs}"),
        ),
        (
            Format::MatrixMarket,
            format!(
                "%MatrixMarket matrix coordinate complex general\n{n} {n} {m}\n{}",
                each(&|u, v| format!("{u} {v} 1e-3 -2.5"))
            ),
        ),
        (Format::MatrixMarket, format!("{n} {n} {m}\n{pairs}")),
        (
            Format::Gml,
            format!(
                "Creator \"x\"\ngraph\n[\n{}{}]\n",
                nodes(&|v| format!("node [ id {} label \"{v}\" graphics [ id 0 ] ]\n", v + 100)),
                each(&|u, v| format!("edge [ source {} target {} ]", u + 100, v + 100))
            ),
        ),
        (
            Format::Gml,
            format!(
                "graph[{}{}]",
                each(&|u, v| format!("edge[source {u} target {v}]")),
                nodes(&|v| format!("node[id {v}]"))
            ),
        ),
        (
            Format::GraphMl,
            format!(
                "<?xml version=\"1.0\"?>\n<graphml><graph edgedefault=\"undirected\">\n{}{}</graph></graphml>\n",
                nodes(&|v| format!(
                    "<node id=\"{v}\"><data key='k'><node id='no'/></data></node>\n"
                )),
                each(&|u, v| format!("<edge target='{v}' source='{u}'/>"))
            ),
        ),
    ]
}

fn six_bits(mark: &str, vertices: usize, mut bits: Vec<u8>, padding: u8) -> String {
    bits.resize(bits.len().next_multiple_of(6), padding);
    let groups = bits.chunks(6).map(|group| group.iter().fold(0, |sum, bit| 2 * sum + bit));
    let text: String =
        [vertices as u8].into_iter().chain(groups).map(|six| char::from(63 + six)).collect();
    format!("{mark}{text}\n")
}

fn sparse6(graph: &Plain) -> String {
    let width = graph.vertices.next_power_of_two().ilog2();
    let step = |vertex: usize| {
        [0].into_iter().chain((0..width).rev().map(move |bit| (vertex >> bit & 1) as u8))
    };
    let mut edges: Vec<_> = graph.edges.iter().map(|&(u, v)| [v, u]).collect();
    edges.sort_unstable();
    six_bits(":", graph.vertices, edges.into_iter().flatten().flat_map(step).collect(), 1)
}

pub fn bzip2(content: &[u8]) -> Vec<u8> {
    let mut packer = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    packer.write_all(content).unwrap();
    packer.finish().unwrap()
}

pub fn zstd(content: &[u8]) -> Vec<u8> {
    ruzstd::encoding::compress_to_vec(content, ruzstd::encoding::CompressionLevel::Fastest)
}

pub fn zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, content) in members {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

pub fn gzip(content: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(content).unwrap();
    packer.finish().unwrap()
}

pub fn xz(content: &[u8]) -> Vec<u8> {
    let mut packer =
        lzma_rust2::XzWriter::new(Vec::new(), lzma_rust2::XzOptions::with_preset(0)).unwrap();
    packer.write_all(content).unwrap();
    packer.finish().unwrap()
}

/// Each member is a name, a type flag and its content.
pub fn tar(members: &[(&str, u8, &[u8])]) -> Vec<u8> {
    let mut archive = Vec::new();
    for &(name, kind, content) in members {
        let mut block = [0; 512];
        block[..name.len()].copy_from_slice(name.as_bytes());
        block[124..135].copy_from_slice(format!("{:011o}", content.len()).as_bytes());
        block[156] = kind;
        block[257..265].copy_from_slice(b"ustar\x0000");
        block[148..156].fill(b' ');
        let sum: u32 = block.iter().map(|&byte| u32::from(byte)).sum();
        block[148..155].copy_from_slice(format!("{sum:06o}\0").as_bytes());
        archive.extend(block.iter().chain(content));
        archive.resize(archive.len().next_multiple_of(512), 0);
    }
    archive.extend([0; 1024]);
    archive
}

pub fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// The least that a spreadsheet program needs. Each sheet is a name and its rows.
pub fn workbook(sheets: &[(&str, &[Vec<String>])]) -> Vec<u8> {
    let parts = workbook_parts(sheets);
    zip(&parts.iter().map(|(name, text)| (&name[..], text.as_bytes())).collect::<Vec<_>>())
}

pub fn workbook_parts(sheets: &[(&str, &[Vec<String>])]) -> Vec<(String, String)> {
    const TYPES: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let (mut parts, mut listed, mut links) = (Vec::new(), String::new(), String::new());
    for (number, (name, rows)) in (1..).zip(sheets) {
        let mut data = String::new();
        for (line, row) in (1..).zip(*rows) {
            data += &format!("<row r=\"{line}\">");
            for (column, text) in ('A'..).zip(row).filter(|(_, text)| !text.is_empty()) {
                data += &match text.parse::<f64>() {
                    Ok(_) => format!("<c r=\"{column}{line}\"><v>{text}</v></c>"),
                    Err(_) => format!(
                        "<c r=\"{column}{line}\" t=\"inlineStr\"><is><t>{text}</t></is></c>"
                    ),
                };
            }
            data += "</row>";
        }
        parts.push((
            format!("xl/worksheets/sheet{number}.xml"),
            format!("<worksheet><sheetData>{data}</sheetData></worksheet>"),
        ));
        listed += &format!("<sheet name=\"{name}\" sheetId=\"{number}\" r:id=\"r{number}\"/>");
        links += &format!(
            "<Relationship Id=\"r{number}\" Type=\"{TYPES}/worksheet\" Target=\"worksheets/sheet{number}.xml\"/>"
        );
    }
    let root = format!(
        "<Relationship Id=\"r\" Type=\"{TYPES}/officeDocument\" Target=\"xl/workbook.xml\"/>"
    );
    parts.push((
        "xl/workbook.xml".into(),
        format!("<workbook xmlns:r=\"{TYPES}\"><sheets>{listed}</sheets></workbook>"),
    ));
    parts.push((
        "xl/_rels/workbook.xml.rels".into(),
        format!("<Relationships>{links}</Relationships>"),
    ));
    parts.push(("_rels/.rels".into(), format!("<Relationships>{root}</Relationships>")));
    parts
}
