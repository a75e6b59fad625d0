//! The line that says how a table was read, and the kinds of input that could be taken for another problem.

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
fn one_line_says_how_a_table_was_read_unless_options_have_or_the_run_is_quiet() {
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
            "facility,demand,km\ns,a,1\ns,b,2\nt,b,7\n",
            "2 places and 2 sites; 'km' is the distance from the site in 'facility' to the place in 'demand'",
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
fn titles_tell_trips_from_roads_and_the_pairs_can_only_veto() {
    // Next stops are 4 apart, and all others 20. As roads, two short rows would be within reach.
    let time = |a: usize, b: usize| [0, 4, 20][a.abs_diff(b).min(2)];
    let table = |titles, keeps: &dyn Fn(usize, usize) -> bool| {
        pairs(titles, [15; 2], ["p"; 2], |a, b| keeps(a, b).then(|| time(a, b)))
    };
    let size = |options: &str, text: &str| with(options, text).answer().lines().count() - 1;
    let dense: [&dyn Fn(usize, usize) -> bool; 3] =
        [&|_, _| true, &|a, b| a < b, &|a, b| a != b && (a + b) % 4 != 0];
    for keeps in dense {
        let text = table("from,to,time", keeps);
        with("--radius 9", &text).assert_fails(2, "roads or whole trips");
        assert_eq!(size("--radius 9 --format edge-list", &text), 3);
        assert_eq!(size("--radius 9 --format trips", &text), 5);
        // No path of two rows is within this radius, so there is no doubt.
        assert_eq!(size("--radius 5", &text), 5);
    }
    assert_eq!(size("--radius 9", &table("from,to,time", &|a, b| a + 1 == b)), 3);
    assert_eq!(size("--radius 9", &table("origin,destination,time", &|a, b| a + 1 == b)), 5);
    let homes_first =
        pairs("from,to,time", [6, 3], ["p", "s"], |a, b| Some(if a / 2 == b { 4 } else { 20 }));
    with("--radius 9", &homes_first).assert_fails(2, "--format set-element --columns to,from");
    assert_eq!(size("--radius 9 --format set-element --columns to,from", &homes_first), 3);
    with("--radius 9 --format set-element", "customer,store,km\np,s,1\n")
        .assert_fails(2, "--columns store,customer");
}

#[test]
fn a_place_that_cannot_be_meant_is_refused() {
    let towns: String = (0..6).map(|at| format!("T{at},50.{at},8.{at}\n")).collect();
    for (row, cause) in [
        ("Swapped,8.2,50.2", "latitude and longitude exchanged"),
        ("Signed,50.2,-8.2", "with another sign"),
        ("Lost,0,0", "as a failed geocode does"),
    ] {
        let text = format!("name,lat,lon\n{towns}{row}\n");
        with("--radius 200km", &text).assert_fails(2, cause);
        assert_eq!(with("--radius 200km --skip-rows 8", &text).answer().lines().count(), 2);
        assert_eq!(with("--radius 200km --keep-rows 8", &text).answer().lines().count(), 3);
    }
    with("--radius 2000", format!("name,x,y\n{towns}")).assert_fails(2, "--coordinates plane");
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
        with(
            "--radius 0.2 --columns east,north --format places --coordinates plane",
            format!("name,east,north\n{rows}")
        )
        .answer(),
        "1\nB\n"
    );
    with("--radius 1km", "start_lat,start_lng,end_lat,end_lng\n1.5,2,3,4\n")
        .assert_fails(2, "several columns could hold the coordinates");
    with("--radius 1km", "name,lat,lon\nA,10.5E,60N\n")
        .assert_fails(2, ":2: expected a coordinate as a longitude");
    assert_eq!(
        with("--radius 5 --format edge-list", "id_x,id_y,length\n1,2,3\n2,3,3\n").answer(),
        "1\n2\n"
    );
}

#[test]
fn a_place_without_a_position_is_named_and_the_others_keep_their_numbers() {
    with("--radius 1km", "name,lat,lon\nA,50,8\nB,NA,NA\n")
        .assert_fails(2, ":3: expected a coordinate, but the place 'B' has no position");
    let ended = with("--radius 1km --skip-unreachable", "lat,lon,kind\n50,8,4\n,,4\n51,8,4\n");
    assert!(ended.stderr.contains("such as that on line 3"), "{}", ended.stderr);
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
    with("--radius 5", "from,to,time\na,b,\nb,c,\n").assert_fails(2, "no pair has a distance");
}

#[test]
fn the_titles_of_a_matrix_may_be_in_another_case() {
    assert_eq!(
        with("", ",ASH,BAD.EMS,ELM\nAsh,0,1,0\nBad Ems,1,0,1\nElm,0,1,0\n").answer(),
        "1\nBad Ems\n"
    );
}

#[test]
fn a_first_row_of_counts_is_no_road() {
    let ring = "1 2 14\n2 3 17\n3 4 45\n4 5 12\n5 1 19\n";
    with("--radius 20", format!("5 5 2\n{ring}")).assert_fails(2, "--header yes");
    assert_eq!(
        with("--radius 20 --header yes", format!("5 5 2\n{ring}")).answer(),
        with("--radius 20", ring).answer()
    );
    with("--radius 20", "4 3 2\n1 2 9\n1 3 9\n1 4 9\n").assert_fails(2, "--header yes");
}

#[test]
fn no_other_column_takes_the_place_of_distances_that_are_hard_to_read() {
    for titles in ["site,place,people,distance", "from,to,people,distance"] {
        let table = |far: &str| {
            format!("{titles}\ns,a,7,{far}\ns,b,9,{far}\nt,a,7,{far}\nt,b,9,20.5\nu,a,7,{far}\n")
        };
        assert!(
            with("--radius 3000 --format set-element", table("\"2,600.5\""))
                .stderr
                .contains("'distance' is the")
        );
        with("--radius 3000", table("2.6 km")).assert_fails(2, "'2.6 km' is not a number");
    }
    let ended =
        with("--format incidence --radius 3000", ",A,B\np,\"2,600.5\",9\nq,\"1,200.5\",5000\n");
    assert_eq!(ended.answer(), "1\nA\n");
}

#[test]
fn an_element_may_be_several_columns() {
    let text = "test,file,line\nt1,a.py,1\nt1,a.py,2\nt2,b.py,1\n";
    with("--format set-element", text).assert_fails(2, "--columns test,file,line");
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

#[test]
fn a_budget_beside_costs_is_refused_unless_it_would_buy_next_to_nothing() {
    let lots = |count: usize| {
        (0..count)
            .fold(String::from("x,y,cost\n"), |rows, lot| rows + &format!("{},0,100\n", 200 + lot))
    };
    for (count, budget, is_refused) in [
        (5, 2, false),
        (5, 100, true),
        (3000, 299, true),
        (10_000, 9999, false),
        (10_000, 10_000, true),
    ] {
        let ended = with(&format!("inspect --radius 1 --budget {budget}"), lots(count));
        assert_eq!(ended.stderr.contains("--unit-costs"), is_refused, "{count} {budget}");
    }
}
