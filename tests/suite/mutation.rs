//! Seeded damage to files of every format: a reader never panics, an error is one line, and what
//! is accepted can be solved, written and read back.

use domset::{Format, Graph, Input, ProblemBuilder, Question, Reader};

use crate::formats::connected;
use crate::fuzz_target::{self, damage};
use crate::support::{Rng, beside, built, limited, open, read_graph};
use crate::writers::{bzip2, every_format, gzip, tar, utf16, workbook_parts, xz, zip, zstd};

fn round_trip(graph: &Graph) {
    let solution = domset::solve(graph, &limited(100_000, 0));
    assert_eq!((domset::verify(graph, &solution.vertices), solution.fault), (Ok(()), None));
    let (all, mut text) = ((0..graph.vertex_count() as u32).collect::<Vec<_>>(), Vec::new());
    domset::write_answer(graph, &all, &mut text).unwrap();
    assert_eq!(domset::read_answer(graph, &text[..]).unwrap().vertices, all);
}

/// Says whether the input was accepted.
fn try_reading(reader: Reader, bytes: &[u8]) -> bool {
    try_building(open(reader, bytes), bytes)
}

fn try_building(builder: ProblemBuilder, bytes: &[u8]) -> bool {
    if fuzz_target::has_huge_count(bytes) {
        return false;
    }
    let outcome = built(builder);
    match &outcome {
        Ok(graph) => round_trip(graph),
        Err(error) => assert!(!error.cause().is_empty() && !error.cause().contains(['\n', '\r'])),
    }
    outcome.is_ok()
}

#[test]
fn no_damage_makes_a_parser_panic() {
    let rng = &mut Rng(3);
    for (format, text) in every_format(&connected(7, rng)) {
        let mut accepted = 0;
        for _ in 0..600 {
            let mut bytes = text.clone().into_bytes();
            (0..=rng.below(3)).for_each(|_| damage(&mut bytes, &mut |bound| rng.below(bound)));
            accepted += usize::from(try_reading(Reader::new(), &bytes));
            accepted += usize::from(try_building(
                open(Reader::new().format(format), &bytes).undirected(),
                &bytes,
            ));
        }
        assert!((10..1190).contains(&accepted), "{accepted} of 1200 accepted:\n{text}");
    }
}

#[test]
fn no_damage_makes_an_unpacker_panic() {
    let (rng, text) = (&mut Rng(4), "from,to\na,b\nb,🦀\n");
    for clean in [
        gzip(text.as_bytes()),
        xz(text.as_bytes()),
        bzip2(text.as_bytes()),
        zstd(text.as_bytes()),
        zip(&[("g", text.as_bytes())]),
        tar(&[("g", b'0', text.as_bytes())]),
        utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
    ] {
        assert!(try_reading(Reader::new(), &clean));
        for _ in 0..1000 {
            let mut bytes = clean.clone();
            damage(&mut bytes, &mut |bound| rng.below(bound));
            try_reading(Reader::new(), &bytes);
        }
    }
}

#[test]
fn no_number_is_too_large_for_the_arithmetic() {
    const HUGE: &str = "99999999999999999999";
    assert!(try_reading(Reader::new(), format!("{HUGE} 0").as_bytes()));
    for (format, text) in every_format(&connected(7, &mut Rng(5))) {
        for (at, _) in text.match_indices(|letter: char| letter.is_ascii_digit()).take(12) {
            let whole = format!("{}{HUGE}{}", &text[..at], &text[at..]);
            for input in [&whole, &whole[..at + HUGE.len()]] {
                try_reading(Reader::new(), input.as_bytes());
                try_reading(Reader::new().format(format), input.as_bytes());
            }
        }
    }
}

#[test]
fn no_damage_makes_a_reader_of_set_covers_panic() {
    let rng = &mut Rng(6);
    for (format, text) in [
        (
            Format::SetElement,
            "Title\n\n,set,element,value,cost\n0,A,p,1,2\n1,A,q,0,2\n2,B,p,0,3\n3,B,q,1,3\n",
        ),
        (
            Format::SetElement,
            "set,elements,cost\nA,\"['p', 'q']\",1\nB,\"{np.int64(3)}\",2\nC,p,3\n",
        ),
        (
            Format::Incidence,
            "item,Population,A,B,Total\np,812,1,0,1\nq,77,1,1,2\nr,5,0,1,1\ncost,,3,4,\nTotal,894,2,2,4\n",
        ),
        (Format::Sets, "set,cost,elements\nA,1,p,q\nB,2,q\nC,3,r,p,s\n"),
        (Format::Gmt, "A\tnote\tp\tq\nB\t\tq\nC\tna\tr\tp\ts\n"),
        (Format::Hyperedges, "5 3\n1 2 3\n1 2 4\n2 3 5\n"),
    ] {
        let mut accepted = 0;
        for round in 0..2000 {
            let mut bytes = text.as_bytes().to_vec();
            (0..=rng.below(3)).for_each(|_| damage(&mut bytes, &mut |bound| rng.below(bound)));
            let reader = Reader::new().format(format);
            let readers = [
                Reader::transpose,
                Reader::own_costs,
                |reader: Reader| reader.split(","),
                |reader| reader,
            ];
            accepted += usize::from(try_reading(readers[round % 4](reader), &bytes));
            try_reading(Reader::new(), &bytes);
        }
        assert!((50..1950).contains(&accepted), "{accepted} accepted:\n{text}");
    }
}

#[test]
fn no_damage_makes_a_reader_of_side_files_panic() {
    let (rng, graph) = (&mut Rng(7), read_graph("from to\na b\nb 3\n".as_bytes()).unwrap());
    for text in [
        ",name,cost\n0,a,\"1,200.5\"\n1,b,2e-3\n2,3,7\n",
        "a 1\nb 2\n3 0.5\n",
        "name\na\n\"b\"\n3\n",
    ] {
        let mut accepted = 0;
        for _ in 0..2000 {
            let mut bytes = text.as_bytes().to_vec();
            (0..=rng.below(3)).for_each(|_| damage(&mut bytes, &mut |bound| rng.below(bound)));
            for problem in [Input::Costs, Input::Required, Input::Vertices]
                .into_iter()
                .flat_map(|input| beside(&graph, input, &bytes))
            {
                accepted += 1;
                round_trip(problem.graph());
            }
        }
        assert!((50..5500).contains(&accepted), "{accepted} accepted:\n{text}");
    }
}

#[test]
fn no_damage_to_a_part_of_a_workbook_makes_its_reader_panic() {
    let rows = [["from", "to"], ["a", "7"], ["7", "c"]].map(|row| row.map(String::from).to_vec());
    let (rng, parts, mut accepted) = (&mut Rng(8), workbook_parts(&[("Links", &rows)]), 0);
    for _ in 0..1500 {
        let mut texts: Vec<Vec<u8>> = parts.iter().map(|(_, text)| text.clone().into()).collect();
        let part = &mut texts[rng.below(6).saturating_sub(2)];
        let mut tail = part.split_off(rng.below(part.len()));
        damage(&mut tail, &mut |bound| rng.below(bound));
        part.extend(tail);
        let members: Vec<_> =
            parts.iter().zip(&texts).map(|((name, _), text)| (&name[..], &text[..])).collect();
        accepted += usize::from(try_reading(Reader::new(), &zip(&members)));
    }
    assert!((50..1450).contains(&accepted), "{accepted}");
}

#[test]
fn no_damage_makes_a_reader_of_distances_panic() {
    let rng = &mut Rng(6);
    for (radius, format, text) in [
        (
            "30km",
            Format::Places,
            "name,lat,lon,people\nA,50,8,3\nB,50.1,8.5,1\n\"C, D\",-3,179.9,0\n",
        ),
        ("2", Format::Places, "x;y;people\n1,5;2;4\n3;2;1\n"),
        ("2", Format::EdgeList, "from,to,km\na,b,1\nb,c,0.5\nc,d,7\n"),
        ("2", Format::AdjacencyMatrix, ",a,b,c\na,0,1,\nb,1,0,3\nc,,3,0\n"),
        ("2", Format::SetElement, "site,town,distance,people\ns,a,1,2\ns,b,3,4\nt,b,0,4\n"),
        ("2", Format::Metis, "3 2 1\n2 1\n1 1 3 4\n2 4\n"),
    ] {
        let mut accepted = 0;
        for round in 0..1500 {
            let mut bytes = text.as_bytes().to_vec();
            (0..=rng.below(2)).for_each(|_| damage(&mut bytes, &mut |bound| rng.below(bound)));
            let reader = if round % 3 == 0 { Reader::new() } else { Reader::new().format(format) };
            let reader = if round % 4 == 0 { reader.weight_attribute("people") } else { reader };
            let builder = open(reader, &bytes)
                .question(Question::default().with_skip_unreachable(round % 2 == 0));
            let builder = if round % 5 == 0 {
                builder.at_least(1.0)
            } else {
                builder.radius(radius.parse().unwrap())
            };
            accepted += usize::from(try_building(builder, &bytes));
        }
        assert!((10..1400).contains(&accepted), "{accepted} accepted:\n{text}");
    }
}

#[test]
fn the_findings_of_the_fuzzer_stay_mended() {
    let findings: Vec<_> = std::fs::read_dir("tests/fuzz/findings").unwrap().flatten().collect();
    assert!(!findings.is_empty());
    for finding in findings {
        println!("{}", finding.path().display());
        fuzz_target::run(&std::fs::read(finding.path()).unwrap());
    }
}

#[test]
fn no_damage_makes_a_reader_of_a_planners_files_panic() {
    let rng = &mut Rng(9);
    for name in [
        "villages.geojson",
        "wkt.csv",
        "location-cell.csv",
        "shapes.geojson",
        "streets.graphml",
        "streets.gml",
        "trips-long.csv",
        "trips-matrix.csv",
    ] {
        let clean = std::fs::read(format!("tests/cases/{name}")).unwrap();
        let mut accepted = 0;
        for _ in 0..1500 {
            let mut bytes = clean.clone();
            damage(&mut bytes, &mut |bound| rng.below(bound));
            let choices = [0; fuzz_target::CHOICES].map(|_| rng.below(256) as u8);
            accepted += usize::from(fuzz_target::run(&[&choices[..], &bytes].concat()));
        }
        assert!(accepted > 0, "{name}");
    }
}
