//! The three nets behind the guesses, and the kinds of input that could be taken for another problem.

use std::fs;

use crate::support::{Ended, Scratch, run};

fn with(options: &str, text: impl AsRef<[u8]>) -> Ended {
    run(&options.split_whitespace().collect::<Vec<_>>(), text)
}

/// A row for each pair that `value` gives one.
fn pairs(
    titles: &str,
    counts: [usize; 2],
    names: [&str; 2],
    value: impl Fn(usize, usize) -> Option<usize>,
) -> String {
    let all = (0..counts[0]).flat_map(|a| (0..counts[1]).map(move |b| (a, b)));
    let rows = all
        .filter_map(|(a, b)| Some(format!("{}{a},{}{b},{}\n", names[0], names[1], value(a, b)?)));
    format!("{titles}\n{}", rows.collect::<String>())
}

#[test]
fn one_line_says_what_was_guessed_unless_nothing_was_or_the_run_is_quiet() {
    for (options, text, words) in [
        (
            "",
            "source,target\na,b\nb,c\n",
            "3 vertices and 2 edges; each row is an edge between 'source' and 'target'",
        ),
        (
            "--radius 9km",
            "lon,town,lat,pop\n8,A,50,7\n8.1,B,50,9\n",
            "2 places; 'lat' is the latitude and 'lon' the longitude; the names are in 'town'; not used: 'pop'",
        ),
        (
            "--radius 5",
            "store,zone,km\ns,a,1\ns,b,2\nt,b,7\n",
            "2 places and 2 sites; 'km' is the distance from the site in 'store' to the place in 'zone'",
        ),
        (
            "--format incidence --transpose",
            ",p,q\nA,1,0\nB,0,1\n",
            "each row is a set and each column an element",
        ),
    ] {
        for command in ["", "classify", "enumerate", "curve"] {
            let ended = with(&format!("{command} {options}"), text);
            assert!(ended.stderr.lines().next().unwrap().contains(words), "{}", ended.stderr);
            assert_eq!(
                ended.stderr.lines().count(),
                1 + usize::from(!command.is_empty()),
                "{}",
                ended.stderr
            );
            assert_eq!(with(&format!("{command} -q {options}"), text).stderr, "");
        }
    }
    assert_eq!(with("", "p ds 2 1\n1 2\n").stderr, "");
    assert_eq!(with("--format edge-list --columns u,v", "u,v\na,b\n").stderr, "");
}

#[test]
fn the_pattern_of_the_pairs_tells_trips_and_sites_from_roads() {
    // Next stops are 4 apart, and all others 20. As roads, two short rows would be within reach.
    let time = |a: usize, b: usize| match a.abs_diff(b) {
        0 => 0,
        1 => 4,
        _ => 20,
    };
    let table = |count, keeps: &dyn Fn(usize, usize) -> bool| {
        pairs("from,to,time", [count; 2], ["p"; 2], |a, b| keeps(a, b).then(|| time(a, b)))
    };
    for (text, options, size, warning) in [
        (table(15, &|_, _| true), "", 5, ""),
        (table(15, &|a, b| a != b), "", 5, ""),
        (table(15, &|a, b| a < b), "", 5, ""),
        (table(15, &|a, b| a.abs_diff(b) < 3), "", 5, ""),
        (table(15, &|a, b| a != b && (a + b) % 4 != 0), "", 5, ""),
        (table(15, &|a, b| a + 1 == b), "", 3, ""),
        (table(15, &|_, _| true), "--format edge-list", 3, ""),
        (table(60, &|a, b| a != b && a.abs_diff(b) < 5), "", 12, "--format set-element"),
        (
            pairs("from,to,time", [3, 6], ["s", "p"], |a, b| Some(if b / 2 == a { 4 } else { 20 })),
            "",
            3,
            "",
        ),
        (pairs("origin,destination,time", [2, 2], ["s", "p"], |a, b| Some(4 + a + b)), "", 1, ""),
        (
            pairs("from,to,time", [4, 4], [""; 2], |a, b| {
                Some(if (a + 1) % 4 == b { 4 } else { 20 })
            }),
            "",
            4,
            "",
        ),
    ] {
        let ended = with(&format!("--radius 9 {options}"), &text);
        assert_eq!(ended.stderr.contains("warning"), !warning.is_empty(), "{}{text}", ended.stderr);
        assert!(ended.stderr.contains(warning), "{}", ended.stderr);
        assert_eq!(ended.answer().lines().next().unwrap(), size.to_string(), "{text}");
    }
    // No path of two rows is within this radius, so there is no doubt.
    assert!(
        !with("--radius 5", table(60, &|a, b| a != b && a.abs_diff(b) < 5))
            .stderr
            .contains("warning")
    );
    let homes_first =
        pairs("from,to,time", [6, 3], ["p", "s"], |a, b| Some(if a / 2 == b { 4 } else { 20 }));
    with("--radius 9", &homes_first)
        .assert_fails(2, "'--format set-element --columns 2,1' to choose among the 3");
    assert_eq!(
        with("--radius 9 --format set-element --columns 2,1", &homes_first).answer(),
        "3\ns0\ns1\ns2\n"
    );
    let downhill = pairs("from,to,time", [5, 5], ["p"; 2], |a, b| {
        Some(if a == b {
            0
        } else if a > b {
            4
        } else {
            20
        })
    });
    assert_eq!(with("--radius 9", downhill).answer(), "1\np4\n");
}

#[test]
fn the_finished_problem_shows_the_signs_of_a_misread_input() {
    let towns: String = (0..6).map(|at| format!("T{at},50.{at},8.{at}\n")).collect();
    for (options, text, sign) in [
        (
            "--format incidence",
            ",A,B,C,any\np,1,0,0,1\nq,0,1,0,1\nr,0,0,1,1\n".into(),
            "'any' covers everything",
        ),
        ("", "from,to\na,NA\nb,NA\nc,NA\na,b\n".into(), "'NA' covers more than any other"),
        ("--radius 2000", format!("name,x,y\n{towns}"), "longitude and latitude"),
        ("--radius 5000", "from,to,km\na,b,1\nb,c,2\n".into(), "far wider than all edges"),
        ("--radius 20m", format!("name,lat,lon\n{towns}"), "no two places"),
        (
            "--radius 20km",
            format!("name,lat,lon\n{towns}Swapped,8.2,50.2\n"),
            "'Swapped' lies far from all others",
        ),
        (
            "--radius 20km",
            format!("name,lat,lon\n{towns}Lost,0,0\nGone,0,0\n"),
            "'Lost' lies alone at 0, 0",
        ),
        (
            "--format incidence --radius 9",
            ",A,B\np,5,20\nq,20,5\nrent,900,800\n".into(),
            "the row 'rent'",
        ),
    ] {
        let ended = with(options, &text);
        assert!(
            ended.status == Some(0)
                && ended.stderr.lines().any(|line| line.contains("warning") && line.contains(sign)),
            "{}",
            ended.stderr
        );
    }
    assert!(!with("--radius 20km", format!("name,lat,lon\n{towns}")).stderr.contains("warning"));
}

#[test]
fn titles_say_which_coordinate_is_which() {
    // A, B and C are 8.3 km apart. With the coordinates exchanged, it would be twice as far.
    let rows = "A,10.00,60\nB,10.15,60\nC,10.30,60\n";
    for (titles, options) in [
        ("name,stop_lon,stop_lat", ""),
        ("name,LongitudeDD,LatitudeDD", ""),
        ("name,POINT_X,POINT_Y", ""),
        ("name,x_wgs84,y_wgs84", ""),
        ("name,lng,lat", "--columns lng,lat"),
        ("name,lng,lat", "--columns 3,2"),
        ("name,X,Y", "--columns X,Y"),
        ("name,b,lat", "--columns b,lat"),
        ("name,b,a", "--columns a,b"),
    ] {
        assert_eq!(
            with(&format!("--radius 10km {options}"), format!("{titles}\n{rows}")).answer(),
            "1\nB\n",
            "{titles}"
        );
    }
    with("--radius 1km", "name,north,east\nA,50.5,8\n")
        .assert_fails(2, "name the two with '--columns'");
    assert_eq!(
        with("--radius 0.2 --columns east,north", format!("name,east,north\n{rows}")).answer(),
        "1\nB\n"
    );
    with("--radius 1km", "start_lat,start_lng,end_lat,end_lng\n1.5,2,3,4\n")
        .assert_fails(2, "several columns could hold the coordinates");
    with("--radius 1km", "name,lat,lon\nA,10.5E,60N\n")
        .assert_fails(2, ":2: expected a coordinate as a latitude");
    assert_eq!(with("--radius 5", "id_x,id_y,length\n1,2,3\n2,3,3\n").answer(), "1\n2\n");
}

#[test]
fn a_place_without_a_position_is_named_and_the_others_keep_their_numbers() {
    with("--radius 1km", "name,lat,lon\nA,50,8\nB,NA,NA\n")
        .assert_fails(2, ":3: expected a coordinate, but the place 'B' has no position");
    let ended = with("--radius 1km --skip-unreachable", "lat,lon,kind\n50,8,4\n,,4\n51,8,4\n");
    assert!(ended.stderr.contains("such as the place on line 3"), "{}", ended.stderr);
    assert_eq!(ended.answer(), "2\n1\n3\n");
}

#[test]
fn a_row_without_a_time_is_out_of_reach() {
    for format in ["", "--format edge-list"] {
        let ended = with(&format!("--radius 5 {format}"), "from,to,time\na,b,1\nb,c,\n");
        assert!(
            ended.stderr.contains("between 'b' and 'c' has no distance")
                && ended.stdout.starts_with("2\n"),
            "{ended:?}"
        );
    }
}

#[test]
fn a_first_row_of_counts_is_no_road() {
    let ring = "1 2 14\n2 3 17\n3 4 45\n4 5 12\n5 1 19\n";
    with("--radius 20", format!("5 5 2\n{ring}")).assert_fails(2, "--header yes");
    assert_eq!(
        with("--radius 20 --header yes", format!("5 5 2\n{ring}")).answer(),
        with("--radius 20", ring).answer()
    );
    assert!(with("--radius 20", "4 3 2\n1 2 9\n1 3 9\n1 4 9\n").stderr.contains("if it counts"));
}

#[test]
fn no_other_column_takes_the_place_of_distances_that_are_hard_to_read() {
    for titles in ["store,zone,demand,distance", "from,to,demand,distance"] {
        let table = |far: &str| {
            format!("{titles}\ns,a,7,{far}\ns,b,9,{far}\nt,a,7,{far}\nt,b,9,20.5\nu,a,7,{far}\n")
        };
        assert!(with("--radius 3000", table("\"2,600.5\"")).stderr.contains("'distance' is the"));
        with("--radius 3000", table("2.6 km")).assert_fails(2, "'2.6 km' is not a number");
    }
    let ended =
        with("--format incidence --radius 3000", ",A,B\np,\"2,600.5\",9\nq,\"1,200.5\",5000\n");
    assert_eq!(ended.answer(), "1\nA\n");
}

#[test]
fn an_element_may_be_several_columns() {
    let text = "test,file,line\nt1,a.py,1\nt1,a.py,2\nt2,b.py,1\n";
    with("--format set-element", text)
        .assert_fails(2, "'--columns test,file,line' if it is, or else '--columns test,line'");
    assert!(
        with("inspect --format set-element --columns test,file,line", text)
            .answer()
            .contains("t1 covers a.py:1, a.py:2")
    );
    assert_eq!(with("--format set-element --columns test,line", text).answer(), "1\nt1\n");
    assert_eq!(
        with("--format set-element --columns 1,2,3 --transpose", text).answer().lines().next(),
        Some("2")
    );
    with("--columns test,file,line", text).assert_fails(2, "--format set-element");
}

#[test]
fn a_name_in_a_workbook_is_found_as_it_is_shown_and_as_it_is_stored() {
    let (scratch, book) = (Scratch::new(), "tests/cases/postcodes.xlsx");
    for answer in ["2\n501\n1001\n", "2\n00501\n01001\n"] {
        assert_eq!(
            run(&["verify", book, "-", "--radius", "1km"], answer).answer(),
            "valid: size 2\n"
        );
    }
    let costs = scratch.file("costs.csv", "zip,cost\n501,2\n01001,3\n");
    assert_eq!(
        run(&["verify", book, "-", "--radius", "1km", "--costs", &costs], "2\n501\n1001\n")
            .answer(),
        "valid: size 2, cost 5\n"
    );
    let graph = scratch.file("g.csv", "from,to\n501,1001\n");
    assert_eq!(
        run(&[&graph, "--costs", book, "--cost-columns", "zip,lat"], "").answer(),
        "1\n501\n"
    );
    assert!(
        run(&["-"], fs::read("tests/cases/hidden-sheet.xlsx").unwrap())
            .stderr
            .contains("ignored: the hidden sheet")
    );
}

#[test]
fn formats_of_other_fields_are_refused_by_name() {
    for (text, name) in [
        (&b"NAME cover\nROWS\n N  COST\n G  R1\nCOLUMNS\n X1 COST 1\n"[..], "MPS"),
        (b"* made by hand\nNAME\nROWS\n N obj\n", "MPS"),
        (b"\\ a model\nMinimize\n obj: x1 + x2\nSubject To\n c1: x1 >= 1\nEnd\n", "LP format"),
        (b"/* Objective */\nmin: x + y;\nc1: x >= 1;\n", "LP format"),
        (b"\0\0\0\x0e\x0a\x09OSMHeader\x18\x7c", "PBF"),
        (b"\0\0\x27\x0a\0\0\0\0\0\0", "Shapefile"),
        (&crate::writers::zip(&[("a.dbf", b"1"), ("a.shp", b"2")]), "Shapefile"),
        (b"{\"type\": \"FeatureCollection\"}", "JSON"),
    ] {
        let ended = with("", text);
        ended.assert_fails(2, name);
        assert!(!ended.stderr.contains("save the graph"), "{}", ended.stderr);
    }
    assert_eq!(with("", "min max\nmax name\n").answer(), "1\nmax\n");
}

#[test]
fn a_name_that_looks_like_a_setting_stays_a_name() {
    let scratch = Scratch::new();
    let list = scratch.file("list", "a\n`total`\n");
    run(&["--require", &list], "p ds 1 0\n").assert_fails(2, "no vertex 'a'");
    run(&["--require", &list], "from,to\na,b\n").assert_fails(2, "no vertex '`total`'");
}
