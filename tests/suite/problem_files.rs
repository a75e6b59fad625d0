//! Costs, directions and constraints in files, and the binary's words for them.

use domset::{Format, Graph, Input, Reader};

use crate::report::parse;
use crate::support::{Scratch, beside, built, open, read, read_graph, run};

const PATH: &str = "from,to\nAda,Bo Li\nBo Li,Cy\n";

fn costs(graph: &Graph) -> String {
    (0..graph.vertex_count() as u32)
        .map(|vertex| graph.cost(&[vertex]).to_string())
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn costs_are_read_as_people_save_them() {
    for table in [
        "Ada 2\n\"Bo Li\" 0.5\nCy 0\n",
        "Ada\t2\n\n# dear\nBo Li\t.5\nCy\t0",
        "\u{feff}name,cost\r\nAda,2\r\n\"Bo Li\",5e-1\r\nCy,0,\r\n",
        "Ort;Preis\nAda;2,00\nBo Li;0,5\nCy;0\n",
        "cost,node\n2,Ada\n0.5,Bo Li\n0,Cy\n",
        ",name,cost\n0,Ada,2.0\n1,Bo Li,0.5\n2,Cy,0.0\n",
        ",0\nAda,2.0\nBo Li,0.5\nCy,0.0\n",
        "\"site\" \"cost\"\n\"1\" \"Ada\" 2\n\"2\" \"Bo Li\" 0.5\n\"3\" \"Cy\" 0\n",
        "id,label,degree,weight\n7,Ada,1,2\n8,Bo Li,2,0.5\n9,Cy,1,0\n7,Ada,1,2\n",
    ] {
        let problem =
            beside(&read_graph(PATH.as_bytes()).unwrap(), Input::Costs, table).expect(table);
        assert!(problem.diagnostics().is_empty());
        assert_eq!(costs(problem.graph()), "2 0.5 0", "{table}");
    }
}

#[test]
fn a_name_is_found_in_either_form_of_its_accents() {
    let graph = read_graph("Zo\u{eb} Ada\nAda Ine\u{300}s\n".as_bytes()).unwrap();
    assert_eq!(
        beside(&graph, Input::Required, "Zoe\u{308}\nIn\u{e8}s\n").unwrap().question().required,
        [0, 2]
    );
}

#[test]
fn bad_costs_and_names_are_errors_with_file_and_line() {
    let scratch = Scratch::new();
    for (option, text, cause) in [
        ("--costs", "Ada,1\nCy,-2\n", "f:2: the cost '-2' is negative"),
        ("--costs", "Ada,1\nDi,2\n", "f:2: the graph has no vertex 'Di'"),
        ("--costs", "Di,2\nAda,1\n", "f:1: the graph has no vertex 'Di'"),
        ("--costs", "Ada,NaN\nCy,1\n", "'Ada' has no cost"),
        ("--costs", "Ada,1\nCy,\n", "--default-cost"),
        ("--costs", "Ada,1\nCy,1,5\n", "f:2: this row has 3 cells"),
        ("--costs", "Ada,1\nAda,2\n", "f:2: this vertex has another cost already"),
        ("--costs", "Ada,\"1,500\"\n", "f:1: the comma in '1,500'"),
        ("--costs", "Ada;0,5\nCy;1.200\n", "f:2: the point in '1.200'"),
        ("--costs", "Ada,9e17\nCy,9e17\n", "f:2: the sum of the costs would overflow"),
        ("--costs", "Ada,1,2\nCy,3,4\n", "f:1: several columns could hold the costs"),
        ("--costs", "", "f:1: the file holds no costs"),
        ("--require", "name\n\"Bo Li\"\nDi\n", "f:3: the graph has no vertex 'Di'"),
        ("--forbid", "Ada,Cy\n", "f:1: several columns could hold the names"),
    ] {
        run(&[option, &scratch.file("f", text)], PATH).assert_fails(2, cause);
    }
}

#[test]
fn a_run_with_costs_shows_them_in_summary_report_and_verify() {
    let scratch = Scratch::new();
    let (costs, report) = (scratch.file("c", "Ada,0.1\nCy,0.2\n"), scratch.path("r"));
    let ended = run(&["--costs", &costs, "--default-cost", "1", "-v", "--report", &report], PATH);
    assert!(ended.stderr.contains("cost 0.3, size 2, optimal"), "{}", ended.stderr);
    let (answer, report) = (scratch.file("a", ended.answer()), parse(&report));
    assert!(
        report["cost"] == 0.3
            && report["cost_bound"] == 0.3
            && report["optimal"] == true
            && report["size"] == 2
    );
    assert_eq!(
        run(&["verify", "-", &answer, "--costs", &costs, "--default-cost", "1"], PATH).answer(),
        "valid: size 2, cost 0.3\n"
    );
    run(&["verify", "-", &answer, "--connected"], PATH).assert_fails(1, "no path from Ada to Cy");
    run(&["verify", "-", &answer, "--total"], PATH).assert_fails(1, "vertex Ada is not dominated");
    run(&["--costs", &costs, "-o", &costs], PATH).assert_fails(2, "would overwrite");
}

#[test]
fn no_solution_names_the_vertex_and_prints_nothing() {
    let scratch = Scratch::new();
    let (ada, bo) = (scratch.file("a", "Ada\n"), scratch.file("b", "Bo Li\n"));
    run(&["--directed", "--forbid", &ada], PATH).assert_fails(1, "can dominate vertex Ada");
    run(&["--require", &ada, "--forbid", &ada], PATH)
        .assert_fails(1, "Ada is both required and forbidden");
    run(&["--connected", "--forbid", &bo], PATH)
        .assert_fails(1, "can connect vertex Ada to vertex Cy");
    run(&["classify", "--total"], "p ds 1 0\n").assert_fails(1, "can dominate vertex 1");
    run(&["--format", "incidence"], "1 0\n0 0\n").assert_fails(1, "no set holds element '2'");
}

#[test]
fn what_does_not_go_together_is_refused() {
    for (args, input, cause) in [
        (&["--connected", "--times", "2"][..], PATH, "does not work with '--times'"),
        (&["--connected", "-a", "greedy"], PATH, "works only with"),
        (&["classify", "--connected"], PATH, "does not work with '--connected'"),
        (&["--own-costs"], PATH, "is for DIMACS"),
        (&["--own-costs"], "p edge 2 1\ne 1 2\n", "no weights"),
        (&["--distance", "2"], "p hs 2 1\n1 2\n", "needs a graph"),
        (&["--directed"], "p hs 2 1\n1 2\n", "is for graphs"),
    ] {
        run(args, input).assert_fails(2, cause);
    }
}

#[test]
fn a_stalled_pipe_gets_no_answer_that_could_break_a_constraint() {
    let mut child = crate::support::spawn(&["-t", "0.5", "--total"]);
    std::io::Write::write_all(child.stdin.as_mut().unwrap(), b"p ds 2 1\n").unwrap();
    crate::support::finish(child).assert_fails(2, "nothing was written");
}

#[test]
fn own_costs_come_from_each_format_that_has_them() {
    let graphml = "<graphml><key id='w' for='node' attr.name='weight'><default>1.5</default></key>\
                   <graph><node id='a'><data key='w'>3</data></node><node id='b'/></graph></graphml>";
    for text in [
        "p edge 2 1\nn 1 3\nv 2 1.5\ne 1 2\n",
        "2 1 110\n9 3 2\n9 1.5 1\n\n% metis\n",
        "graph [ node [ id 0 weight -1 cost 3 ] node [ id 1 cost \"1.5\" ] ]",
        graphml,
    ] {
        let (graph, warnings) = read(
            Reader::new().own_costs().file_name(if text.contains("metis") {
                "g.metis"
            } else {
                ""
            }),
            text,
        );
        assert_eq!((costs(&graph.expect(text)), warnings), ("3 1.5".into(), Vec::new()), "{text}");
    }
    let (graph, warnings) = read(
        Reader::new().cost_attribute("rent").default_cost(4.into()),
        "graph [ node [ id 0 cost 3 rent 7 ] node [ id 1 ] ]",
    );
    assert_eq!((costs(&graph.unwrap()), warnings.len()), ("7 4".into(), 0));
    assert_eq!(
        read(Reader::new().own_costs(), "p edge 2 0\nn 1 3\nn 2 -1\n").0.unwrap_err().line(),
        Some(3)
    );
}

#[test]
fn edges_point_one_way_unless_the_file_declares_otherwise() {
    let graphml = "<graphml><graph edgedefault='directed'><node id='1'/><node id='2'/><node id='3'/>\
                   <edge source='1' target='2'/><edge source='2' target='3' directed='false'/></graph></graphml>";
    let nodes = "node [ id 1 ] node [ id 2 ] node [ id 3 ] edge [ source 1 target 2 ]";
    for (text, arcs) in [
        ("1 2\n2 3\n", 2),
        ("# Undirected graph\n1 2\n2 3\n", 4),
        ("Source,Target,Type\n1,2,Directed\n2,3,Undirected\n", 3),
        ("% asym unweighted\n1 2\n2 3\n", 2),
        ("% sym unweighted\n1 2\n2 3\n", 4),
        ("p ds 3 2\n1 2\n2 3\n", 4),
        ("p edge 3 2\na 1 2\ne 2 3\n", 3),
        ("*Vertices 3\n*Arcs\n1 2\n*Edges\n2 3\n", 3),
        ("%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n2 3\n", 2),
        ("%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 2\n", 4),
        (",1,2,3\n1,0,1,0\n2,0,0,1\n3,0,1,0\n", 3),
        (&format!("graph [ {nodes} edge [ source 2 target 3 directed 0 ] directed 1 ]"), 3),
        (&format!("graph [ {nodes} edge [ source 2 target 3 ] ]"), 4),
        (graphml, 3),
    ] {
        let graph = built(open(Reader::new(), text).directed()).expect(text);
        assert_eq!((graph.edge_count(), domset::verify(&graph, &[0, 2])), (arcs, Ok(())), "{text}");
        assert_eq!(domset::verify(&graph, &[1]).is_ok(), arcs == 4, "{text}");
    }
}

#[test]
fn each_set_cover_file_has_the_optimum_3() {
    for (file, format) in [
        ("orlib-scp.txt", &[][..]),
        ("set-element.csv", &["--format", "set-element"]),
        ("cover-matrix-bare.csv", &["--format", "incidence"]),
        ("cover-sparse.mtx", &["--format", "incidence"]),
    ] {
        let path = format!("tests/cases/{file}");
        let answer = run(&[&[&*path], format].concat(), "").answer();
        assert!(
            run(&[&["verify", &path, "-"], format].concat(), answer)
                .answer()
                .starts_with("valid: size 3"),
            "{file}"
        );
    }
}

#[test]
fn or_library_layouts_are_detected_with_their_costs() {
    for text in ["2 3\n1 1 5\n2\n1 3\n2\n2 3\n", " 2 3\n 1 1 1\n 1 1 2\n 5 2 1 2\n"] {
        assert_eq!(run(&[], text).answer(), "2\n1\n2\n");
        assert_eq!(run(&["--unit-costs"], text).answer(), "1\n3\n");
    }
    let long = format!("30 2\n1 1\n{}", "1\n2\n".repeat(25));
    run(&[], &long).assert_fails(2, ":52: the file ends before");
    run(&[], long + "1\n3\n").assert_fails(2, ":54: set '3' is not in the header's range");
}

#[test]
fn empty_columns_after_an_incidence_matrix_are_no_sets() {
    for text in [",A,B,C,\nx,0,1,1,\ny,1,0,1,\n", "A;B;C;;\n0;1;1;;\n1;;1;;\n"] {
        assert_eq!(run(&["--format", "incidence"], text).answer(), "1\nC\n");
    }
    run(&["--format", "incidence"], ",A,B,\nx,1,0,\ny,0,1,1\n")
        .assert_fails(2, "a column of the matrix has no name");
}

#[test]
fn a_cover_table_without_elements_is_warned_of() {
    for (format, text) in [("set-element", "set,element\n"), ("incidence", "A,B,C\n")] {
        let ended = run(&["--format", format], text);
        assert!(ended.stderr.contains("a header row but no rows"), "{}", ended.stderr);
        assert_eq!(ended.stdout, "0\n");
    }
}

#[test]
fn a_set_or_an_element_in_two_spellings_is_refused() {
    for text in [&b"set,element\nZo\xeb,a\nZo\xc3\xab,b\n"[..], b"set,element\nx,7\ny,7.0\n"] {
        assert!(read(Reader::new(), text).0.unwrap_err().cause().contains("may be one name"));
        let kept = Reader::new().keep_columns([1, 2].map(domset::Column::Number));
        assert_eq!(crate::support::facts(&read(kept, text).0.unwrap()), [2, 2, 2]);
    }
}

#[test]
fn an_incidence_matrix_may_have_names_and_stored_zeros() {
    for (text, name) in [
        (",a,b,c\nx,1,1,0\ny,0,1,1\n", "b"),
        ("a b c\nx 1 1 0\ny 0 1 1\n", "b"),
        (",0,1,2\n0,1,1,0\n1,0,1,1\n", "1"),
        ("%%MatrixMarket matrix coordinate real general\n2 3 4\n1 1 1\n2 1 0\n1 2 1\n2 2 1\n", "2"),
    ] {
        let graph = read(Reader::new().format(Format::Incidence), text).0.expect(text);
        assert_eq!(crate::support::facts(&graph), [3, 2, 1], "{text}");
        assert_eq!(run(&["--format", "incidence"], text).answer(), format!("1\n{name}\n"));
    }
}

#[test]
fn targets_of_a_set_cover_are_its_elements() {
    let scratch = Scratch::new();
    let args = [
        "tests/cases/set-element.csv",
        "--format",
        "set-element",
        "--targets",
        &scratch.file("t", "line_e\nline_z\n"),
    ];
    assert_eq!(run(&args, "").answer(), "1\nt_z\n");
}

#[test]
fn classify_prints_a_row_for_each_vertex_and_counts_the_classes() {
    let ended = run(&["classify"], format!("{PATH}Di,Ed\n"));
    assert!(ended.stderr.contains("1 always, 2 sometimes, 2 never, 0 unknown"), "{}", ended.stderr);
    assert_eq!(
        ended.answer(),
        "Ada\tnever\nBo Li\talways\nCy\tnever\nDi\tsometimes\nEd\tsometimes\n"
    );
    assert_eq!(
        run(&["classify", "--work-limit", "0"], PATH).answer().matches("unknown").count(),
        3
    );
}

#[test]
fn a_cheapest_set_has_no_gap_although_it_is_not_the_smallest() {
    let mut graph = read_graph(PATH.as_bytes()).unwrap();
    graph.set_costs([1, 5, 1].map(domset::Cost::from)).unwrap();
    let solution = domset::solve(&graph, &domset::Options::default());
    assert_eq!((solution.vertices.len(), solution.lower_bound, solution.gap()), (2, 1, 0));
}
