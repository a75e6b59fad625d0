//! Vertex names in GML, GraphML and Pajek.

use std::fs;

use domset::Reader;

use crate::support::{all_names, read, read_graph, run};

#[test]
fn entities_and_declared_encodings_give_the_right_names_and_unresolved_ones_still_count() {
    for (file, name, unresolved) in
        [("entity.gml", "Köln", "K&ouml;ln"), ("latin2.graphml", "Łódź", "£ód¼")]
    {
        let path = format!("tests/cases/{file}");
        assert_eq!(run(&[&path], "").answer(), format!("1\n{name}\n"));
        for spelling in [name, unresolved] {
            let answer = format!("1\n{spelling}\n");
            assert_eq!(run(&["verify", &path, "-"], &answer).answer(), "valid: size 1\n");
            assert_eq!(run(&[&path, "--start", "-"], &answer).stderr, "");
        }
    }
}

#[test]
fn an_attribute_names_the_vertices_only_on_request() {
    let gml = fs::read_to_string("tests/cases/igraph-names.gml").unwrap();
    let graphml = "<graphml><key id='v' for='node' attr.name='name'/><graph><node id='0'>\
        <data key='v'>KIN&#49;</data></node><node id='1'><data key='v'> <![CDATA[KIN2]]></data></node></graph></graphml>";
    for text in [&gml, graphml] {
        assert_eq!(all_names(&read(Reader::new(), text).0.unwrap())[..2], ["0", "1"]);
        assert_eq!(
            all_names(&read(Reader::new().names("name"), text).0.unwrap())[..2],
            ["KIN1", "KIN2"]
        );
        run(&["--names", "nom"], text).assert_fails(2, "no node has the attribute 'nom'");
        run(&["--names", "name"], text.replace("KIN2", "KIN1")).assert_fails(2, "of node '1'");
    }
    run(&["--names", "name"], "a b\n").assert_fails(2, "'--names' is for GML, GraphML and places");
}

#[test]
fn ids_and_labels_keep_their_spelling() {
    for (text, names) in [
        ("graph [ node [ id 1 ] node [ id 02 ] edge [ source +1 target 2 ] ]", ["1", "02"]),
        (
            "graph [ node [\nid Ann Lee\n] node [\nid b size 3\n] edge [\nsource Ann Lee\ntarget b\n] ]",
            ["Ann Lee", "b"],
        ),
        ("*Vertices 2 1\n1 \"a \\\"b\\\"\"\n2 c 0.1\n*Matrix\n3\n", ["a \"b\"", "c"]),
    ] {
        let graph = read_graph(text.as_bytes()).unwrap();
        assert_eq!((all_names(&graph), graph.edge_count()), (names.map(String::from).into(), 1));
    }
}
