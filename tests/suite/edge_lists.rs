//! Edge lists as people and programs write them.

use domset::{ErrorKind, Reader};

use crate::formats::assert_refused;
use crate::support::{all_names, facts, read, read_graph};

#[test]
fn paths_of_three_vertices_are_read_with_their_own_names() {
    for (text, expected) in [
        ("0,1,1\n1,0,0\n1,0,0\n", "1|2|3"),
        ("cat dog\ndog cow\n", "cat|dog|cow"),
        ("p q\nq c\n", "p|q|c"),
        ("Zoe\u{308} b\nb c\n", "Zoe\u{308}|b|c"),
        ("c 1\n1 2\n", "c|1|2"),
        ("c a\nc b\n", "c|a|b"),
        ("-1 0\n0 99999999999999999999999\n", "-1|0|99999999999999999999999"),
        ("% note\n\n 1  2 \n# note\n2\t3 # note\n", "1|2|3"),
        ("1, 2\n2, 3\n,\n", "1|2|3"),
        ("from, to\n1 2\n2 3\n", "1|2|3"),
        ("source,target\n1,2\nsource,target\n2,3\n", "1|2|3"),
        ("Report of May\n\nsource,target\n1,2\n2,3\n", "1|2|3"),
        ("sep=;\nfrom;to\na,1;b\nb;c\n", "a,1|b|c"),
        ("Knoten1;Knoten2\n1;2;\n2;3;\n", "1|2|3"),
        ("1 2 0,5\n2 3 1,5\n", "1|2|3"),
        ("a b 0,5\nb c 1,5\n", "a|b|c"),
        ("a|b\nb|c\n", "a|b|c"),
        ("a\t\tb\nb\tc\n", "a|b|c"),
        ("a\tb\nb c\n", "a|b|c"),
        ("a,\tb\nb,\tc\n", "a|b|c"),
        ("New York\tRio\nRio\tSan José\n", "New York|Rio|San José"),
        ("Li, A;Wu, B\nWu, B;Xu, C\n", "Li, A|Wu, B|Xu, C"),
        ("\"a, b\",\"5\"\" x\"\n\"5\"\" x\",c\n", "a, b|5\" x|c"),
        ("\"New York\" Rio\nRio Rome\n", "New York|Rio|Rome"),
        ("from,to,note\na,b,\"two\nlines, x\"\nb,c,\n", "a|b|c"),
        (",source,target\n0,a,b\n1,b,c\n", "a|b|c"),
        (",buyer,shop\n0,a,b\n1,b,c\n", "a|b|c"),
        ("\"from\" \"to\"\n\"1\" \"a\" \"b\"\n\"2\" \"b\" \"c\"\n", "a|b|c"),
        ("Id,Target,Source\n7,b,a\n8,c,b\n", "a|b|c"),
        ("protein1 protein2\nTP53 MDM2\nMDM2 ATM\n", "TP53|MDM2|ATM"),
        ("wer,wen,oft\nAda,Bo,3\nBo,Cy,4\n", "Ada|Bo|Cy"),
        ("(0, 0) (0, 1) {}\n(0, 1) (0, 2) {}\n", "(0, 0)|(0, 1)|(0, 2)"),
        ("<http://p> <http://q>\n<http://q> <http://r>\n", "<http://p>|<http://q>|<http://r>"),
        ("\"#a\",#b\n\"#b\",#c\n", "#a|#b|#c"),
    ] {
        let graph = read(Reader::new(), text).0.unwrap_or_else(|error| panic!("{error}\n{text}"));
        assert_eq!(
            (all_names(&graph).join("|"), facts(&graph)),
            (expected.into(), [3, 2, 1]),
            "{text}"
        );
    }
}

#[test]
fn a_first_row_that_may_be_titles_needs_a_word() {
    for text in [
        "node1,node2\nnode3,node4\nnode4,node5\n",
        "Al,Bo\nCy,Di\nDi,Ed\n",
        "0,1\n2,3\n3,4\n",
        "itemA itemB\nitemC itemD\nitemD itemE\n",
    ] {
        assert_refused(Reader::new(), text, 1, "`header_row(false)`");
        for (present, vertices) in [(true, 3), (false, 5)] {
            assert_eq!(
                read(Reader::new().header_row(present), text).0.unwrap().vertex_count(),
                vertices
            );
        }
    }
    assert_refused(Reader::new(), "source target\ntarget x\n", 1, "either a title, or a name");
    assert_eq!(facts(&read(Reader::new(), "1 2\n3 4\n4 5\n").0.unwrap()), [5, 3, 2]);
}

#[test]
fn rows_that_could_be_two_things_are_refused_with_choices() {
    for (text, line, cause) in [
        ("New York Rio\nRio Rome\n", 2, "needs double quotes"),
        ("a b c\nb a\nc a\n", 2, "`format(adjacency)`"),
        ("1 pp 2\n2 pd 3\n1 gg 3\n3 pp 4\n", 1, "`format(sif)`"),
        ("a #b\n#b c\n", 2, "either a comment"),
        ("1,2\n2,3\nTotal,5\n", 3, "totals"),
        ("5 2\n1 2\n2 3\n", 1, "either counts"),
        ("user,friend,from,to\na,b,1990,1999\nb,c,1991,1998\n", 1, "`columns(user,friend)`"),
        ("1,2.0\n2,3.0\n", 1, "may be one name"),
        ("1e+05 7\n100000 7\n", 1, "may be one name"),
        ("07 7\n", 1, "may be one name"),
        ("a b,c\nc,a\u{a0}b\n", 2, "may be one name"),
        ("Zoë,c\nc,Zoe\u{308}\n", 2, "may be one name"),
        ("1,2\n2,3 # note\n3,4\n", 2, "may be one name"),
        ("1 2\n2 3\n3 4\n4 NA\n", 4, "a missing value"),
        ("node,near\na,b;c\nb,a\nc,a\n", 2, "a list of names"),
    ] {
        assert_eq!(assert_refused(Reader::new(), text, line, cause), ErrorKind::Ambiguous);
    }
    let mixed = read(Reader::new(), b"Zo\xc3\xab Zo\xeb\n").0.unwrap_err();
    assert!(mixed.cause().contains("may be one name"));
}

#[test]
fn broken_rows_are_refused() {
    for (text, line, cause) in [
        ("# nothing\n", 1, "no edges"),
        ("a b\nc\n", 2, "this row has 1 cells"),
        ("a,b\n,c\n", 2, "empty name"),
        ("a,b\nb,\"c\nd,e\n", 2, "never closed"),
        ("a,b\nb,\"c\nd\"\n", 2, "line break"),
        ("a,b\n\"b\"x,c\n", 2, "do not match"),
        ("a b\nb c\0\n", 2, "binary"),
        ("1,2\n#N/A,3\n", 2, "spreadsheet"),
        ("from,to\n#a,#b\n", 2, "either a comment"),
    ] {
        assert_refused(Reader::new(), text, line, cause);
    }
}

#[test]
fn a_late_row_of_numbers_may_have_a_blank_for_its_tab() {
    let rows: String = (1..3000).map(|vertex| format!("1\t{}\r\n", vertex + 1)).collect();
    let graph = read(Reader::new(), rows + "2 3\r\n3\t4\r\n").0.unwrap();
    assert_eq!(facts(&graph), [3000, 3001, 1]);
}

#[test]
fn an_ordinary_file_gets_no_warning() {
    for text in [
        "1 2 {}\n",
        "1 2 5\n2 3 5\n",
        "a,b\nb,c\nd,\n",
        "# Directed graph\n1 2\n2 1\n",
        "source,target\n1,2\n",
        "a b\nb c\n",
    ] {
        let (graph, warnings) = read(Reader::new(), text);
        assert!(graph.is_ok() && warnings.is_empty(), "{text}");
    }
}

#[test]
fn plain_rows_give_the_same_graph_as_quoted_ones_whatever_stands_between_them() {
    let rng = &mut crate::support::Rng(5);
    for (separator, end) in [(" ", "\n"), ("\t", "\r\n"), (",", "\n"), (";", "\r\n"), ("|", "\n")] {
        let mut name = || {
            let rare = ["", "é", "~", "+x", "-1.5_@:/", &"long".repeat(8)].map(String::from);
            format!("v{}{}", rng.below(300), rare.get(rng.below(150)).unwrap_or(&rare[0]))
        };
        let edges: Vec<_> = (0..3000).map(|_| [name(), name()]).collect();
        let [plain, quoted] = ["", "\""].map(|quote| {
            let rows: String = edges
                .iter()
                .map(|[u, v]| format!("{quote}{u}{quote}{separator}{quote}{v}{quote}{end}"))
                .collect();
            // Two files are joined, each with its titles.
            let graph = read_graph(
                format!("from{separator}to{end}{rows}# a note{end}").repeat(2).as_bytes(),
            )
            .unwrap();
            let near = |vertex| {
                (
                    graph.name(vertex).into_owned(),
                    domset::Question::default().covered_by(&graph, vertex),
                )
            };
            (0..graph.vertex_count() as u32).map(near).collect::<Vec<_>>()
        });
        assert!(plain == quoted && plain.iter().all(|(name, _)| name[0] == b'v'));
    }
}
