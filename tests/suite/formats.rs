//! The formats that declare their structure, and telling formats apart.

use domset::{ErrorKind, Format, Graph, Reader};

use crate::support::{Plain, Rng, all_names, built, facts, names, open, read, read_graph};
use crate::writers::{UNMARKED, every_format};

/// A graph in which every vertex has an edge.
pub fn connected(vertices: usize, rng: &mut Rng) -> Plain {
    let mut graph = Plain::random(vertices, vertices, rng);
    graph.edges.extend((1..vertices).map(|v| (rng.below(v), v)));
    graph.edges.sort_unstable();
    graph.edges.dedup();
    graph
}

/// Without `plain`'s own edges in it, some neighbourhood would miss a vertex.
fn assert_same(graph: &Graph, plain: &Plain) {
    let numbers: Vec<usize> =
        all_names(graph).iter().map(|name| name.parse::<usize>().unwrap() - 1).collect();
    for &(u, v) in &plain.edges {
        let is_far = |w: usize| w != u && !plain.edges.contains(&(u.min(w), u.max(w)));
        let set: Vec<_> =
            (0..numbers.len()).filter(|&i| is_far(numbers[i]) || numbers[i] == v).collect();
        let vertices: Vec<_> = set.iter().map(|&index| index as u32).collect();
        assert_eq!(
            domset::verify(graph, &vertices).is_ok(),
            plain.dominates(set.iter().map(|&i| numbers[i]))
        );
    }
}

#[test]
fn one_graph_in_every_format_gives_the_same_graph_and_size() {
    for seed in 0..60 {
        let plain = connected(8 + seed as usize / 2, &mut Rng(seed));
        let [vertices, edges, optimum] = facts(&plain.graph());
        for (format, text) in every_format(&plain) {
            let name = if UNMARKED.contains(&format) {
                ["g.sif", "g.adjlist"][usize::from(format != Format::Sif)]
            } else {
                ""
            };
            for reader in [Reader::new().file_name(name), Reader::new().format(format)] {
                let graph = built(open(reader, &text).undirected())
                    .unwrap_or_else(|error| panic!("{error}\n{text}"));
                let edges = if format == Format::HittingSet { vertices } else { edges };
                assert_eq!(facts(&graph), [vertices, edges, optimum], "{text}");
                assert_same(&graph, &plain);
            }
        }
    }
}

#[track_caller]
pub fn assert_refused(reader: Reader, text: &str, line: u64, cause: &str) -> ErrorKind {
    let Err(error) = read(reader, text).0 else { panic!("accepted:\n{text}") };
    assert!(error.cause().contains(cause) && error.line() == Some(line), "{error}\n{text}");
    error.kind()
}

#[test]
fn broken_files_are_refused_with_line_and_cause() {
    for (text, line, cause) in [
        ("", 1, "the input is empty"),
        ("c no header\n1 2\n", 2, "expected a header"),
        ("p ds 2 1\n1 2 3\n", 2, "unexpected '3'"),
        ("p ds 2 1\n1 2\np ds 2 1\n", 3, "a second header"),
        ("1 2\np ds 2 1\n", 2, "must come before"),
        ("p hs 3 3\n1 2\n\n3\n", 4, "2 of the header's 3 hyperedges"),
        ("p hs 3 1\n1 4\n", 2, "out of range"),
        ("p edge 3 1\nq 1 2\n", 2, "expected an edge"),
        ("e 1 2\n", 1, "expected a header"),
        ("p cnf 3 1\n1 2 0\n", 1, "another problem"),
        ("4 3\n2\n1 3\n", 3, "2 of the METIS header's 4"),
        ("3 2\n2\n% x\n1 3\n1\n", 4, "vertex 2 lists 3, but 3 does not list 2"),
        ("%%MatrixMarket matrix array real general\n2 2\n1\n", 3, "before the matrix is full"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n0 1 1\n", 3, "numbered from 1"),
        ("% sym unweighted\n% 1 2 2\n1 3\n", 3, "out of range"),
        ("graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ]\n]", 3, "'2', which is not declared"),
        ("graph [\nnode [ id 1 ]\nnode [ id 1 ]\n]", 3, "declared twice"),
        ("graph [\nnode [ id 1 ]\n", 2, "ends inside a list"),
        ("graph [\nnode [ label \"x ]\n]\n", 2, "never ends"),
        ("graph [ ]\ngraph [ ]", 2, "a second graph"),
        ("<graphml><graph>\n<node id='a'/>\n", 3, "ends inside"),
        ("<graphml><graph>\n<node/></graph></graphml>", 2, "no id"),
        ("<graphml><graph>\n<hyperedge/></graph></graphml>", 2, "hyperedges"),
        ("<graphml>\r\n<graph>\r\n</graphml>", 3, "bad XML"),
        ("<?xml version='1.0'?>\n<gexf/>", 2, "not GraphML"),
        ("*Vertices 2\n*Edges\n1 3\n", 3, "out of range"),
        ("*Vertices 2\n*Matrix\n0 1\n1\n", 4, "3 entries"),
        ("*Vertices 1\n*Vertices 1\n", 2, "a second network"),
        ("0 1 0 0 0\n1 0 ? 0 0\n0 1 0 1 0\n0 0 1 0 1\n0 0 0 1 0\n", 2, "expected a number"),
        ("Bw\nBw\n", 2, "a second graph"),
        (">>graph6<<Dw\n", 1, "does not fit"),
        ("# a\nb 1\nc 2\n# b\nc 1\n", 1, "LGL"),
        ("p ds 3 5\n1 2\n", 1, "declares 5 edges, but the file has 1"),
        ("# Nodes: 3 Edges: 1\n1 2\n", 1, "declares 3 vertices"),
        ("|a|b|\n|-|-|\n|c|d|\n", 1, "Markdown"),
        ("1 2 3\n1 4\n2 1 4 5\n", 2, "hyperedges"),
        ("0,0,1\n1,1,2\n2,2,3\n", 1, "`columns(2,3)`"),
        ("graph G {\na -- b\n}\n", 1, "DOT"),
        ("{\n \"nodes\": []\n}", 1, "JSON"),
    ] {
        assert_refused(Reader::new(), text, line, cause);
    }
    assert_refused(Reader::new().file_name("g.gr"), "1 2\n2 3\n", 1, "expected a header");
}

#[test]
fn limits_are_enforced() {
    let long = "x".repeat(70_000);
    for text in [
        format!("a {long}\n"),
        format!("graph [ node [ id {long} ] ]"),
        format!("graph [ {}", "a [ ".repeat(1001)),
        format!("<graphml>{}", "<a>".repeat(1001)),
        "2000000000 1\n\n2\n".into(),
    ] {
        assert_eq!(assert_refused(Reader::new(), &text, 1, "limit"), ErrorKind::TooLarge);
    }
    let endless = read_graph(std::io::repeat(b'x')).unwrap_err();
    assert_eq!(endless.kind(), ErrorKind::TooLarge);
}

#[test]
fn a_file_that_fits_two_formats_needs_a_name_or_the_flag() {
    let cycle = "4 4\n2 4\n1 3\n2 4\n1 3\n";
    let kind = assert_refused(Reader::new(), cycle, 1, "`format(metis)`");
    assert_eq!(kind, ErrorKind::Ambiguous);
    for (reader, edges) in [
        (Reader::new().file_name("cycle.graph.gz"), 4),
        (Reader::new().format(Format::Metis), 4),
        (Reader::new().format(Format::EdgeList).header_row(false), 2),
    ] {
        assert_eq!(read(reader, cycle).0.unwrap().edge_count(), edges);
    }
}

#[test]
fn content_counts_before_the_name() {
    for name in ["g.csv", "g.graph", "g.gml", "g.graphml", "g.mtx"] {
        for (text, expected) in [("p ds 3 1\n1 2\n", [3, 1, 2]), ("1 2\n2 3\n3 4\n", [4, 3, 2])] {
            assert_eq!(facts(&read(Reader::new().file_name(name), text).0.unwrap()), expected);
        }
    }
}

#[test]
fn what_a_header_declares_is_honoured_and_only_what_is_odd_is_said() {
    for (text, expected, warning) in [
        ("p ds 3 1\n1 2\n1 2\n1 2\n", [3, 1, 2], "declares 1 edges, but the file has 3"),
        ("p ds 3 2\n1 2\n", [3, 1, 2], ""),
        ("p edge 3 2\ne 1 2 4\ne 2 3 4\n", [3, 2, 1], ""),
        ("% asym unweighted\n% 2 4 4\n1 2\n2 1\n", [4, 1, 3], ""),
        ("% bip unweighted\n% 2 2 3\n1 1\n2 1\n", [5, 2, 3], "bipartite"),
        ("% bip unweighted\n1 1\n2 2\n", [4, 2, 2], "bipartite"),
        ("% sym dynamic\n1 2 +1\n2 3 +1\n2 1 -1\n", [3, 1, 2], "dynamic"),
        ("*Vertices 2\n*Arcs\n1 2\n2 1\n", [2, 1, 1], ""),
        ("graph [ directed 1 node [ id 1 ] ]", [1, 0, 1], ""),
        ("graph [ node [ id 1 label \"a\" ] node [ id 2 label \"a\" ] ]", [2, 0, 2], "names ids"),
    ] {
        let (graph, warnings) = read(Reader::new(), text);
        assert_eq!(facts(&graph.unwrap()), expected, "{text}");
        assert_eq!(warnings.len(), usize::from(!warning.is_empty()), "{warnings:?}\n{text}");
        assert!(warnings.concat().contains(warning), "{warnings:?}\n{text}");
    }
}

#[test]
fn a_rectangular_matrix_is_bipartite_on_request() {
    let text = "%%MatrixMarket matrix coordinate pattern general\n2 1 2\n1 1\n2 1\n";
    assert_refused(Reader::new(), text, 2, "not square");
    let graph = read(Reader::new().format(Format::MatrixMarket), text).0.unwrap();
    assert_eq!(all_names(&graph), ["L1", "L2", "R1"]);
    assert_eq!(domset::read_answer(&graph, &b"1\nR1\n"[..]).unwrap().vertices, [2]);
    assert!(domset::read_answer(&graph, &b"1\nR2\n"[..]).is_err());
}

#[test]
fn metis_may_lose_its_last_empty_lines() {
    assert_eq!(facts(&read_graph(&b"4 1\n2\n1"[..]).unwrap()), [4, 1, 3]);
}

#[test]
fn character_references_are_resolved() {
    let gml = "graph [ node [ id 0 label \"Ren&#233; &amp; Zo&#xeb; &c\" ] ]";
    assert_eq!(all_names(&read_graph(gml.as_bytes()).unwrap()), ["René & Zoë &c"]);
    let xml = b"<?xml version='1.0' encoding='ISO-8859-1'?><graphml><graph><node id='Ren\xe9 &amp; &#66;'/></graph></graphml>";
    assert_eq!(all_names(&read_graph(&xml[..]).unwrap()), ["René & B"]);
}

#[test]
fn answers_may_name_vertices_that_look_like_comments() {
    let graph = read_graph(&b"from,to\nc,cat\ncat,c d\nc d,3\n3,caf\xe9\n"[..]).unwrap();
    let answer =
        domset::read_answer(&graph, "c note\n4\nc\nc note\n cat \nc d\ncafé\n".as_bytes()).unwrap();
    assert_eq!((answer.announced_size, &answer.vertices[..]), (Some(4), &[0, 1, 2, 4][..]));
    assert_eq!((&*graph.name(4), names(&graph, [3])), (&b"caf\xe9"[..], vec!["3".into()]));
    let error = domset::read_answer(&graph, &b"1\ncow\n"[..]).unwrap_err();
    assert_eq!((error.kind(), error.line()), (ErrorKind::InvalidAnswer, Some(2)));
}
