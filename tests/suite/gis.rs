//! A planner's files in the command: GeoJSON, WKT, distances, streets and existing sites in, and tables and maps out.

use std::fs;

use serde_json::Value;

use crate::support::{Scratch, run, with_files};

const PLACES: &str = "name,x,y,people\na,0,0,10\nb,1,0,20\nc,2,0,30\n=d,3,0,5\n";
const SITES: &str = "name\nNorth\nSouth\nEast\n";
const MATRIX: &str = ",North,South,East\na,1,9,4\nb,2,3,4\nc,8,4,2\n=d,,5,9\n";
const LONG: &str = "minutes,tract,store\n1,a,North\n9,a,South\n4,a,East\n2,b,North\n3,b,South\n4,b,East\n8,c,North\n4,c,South\n2,c,East\n5,=d,South\n";

/// One way along a row of nodes, 10 s apart, with a slow parallel street and a node that no street reaches.
fn streets() -> String {
    let node = |(id, x)| {
        format!(r#"<node id="{id}"><data key="x">{x}</data><data key="y">0</data></node>"#)
    };
    let edge = |(from, to, time)| {
        format!(
            r#"<edge source="{from}" target="{to}"><data key="t">{time}</data><data key="l">1</data></edge>"#
        )
    };
    let keys = [
        ("x", "node", "x"),
        ("y", "node", "y"),
        ("t", "edge", "travel_time"),
        ("l", "edge", "length"),
    ]
    .map(|(id, owner, name)| {
        format!(r#"<key id="{id}" for="{owner}" attr.name="{name}" attr.type="string"/>"#)
    });
    let nodes = [(0, 0), (1, 1), (2, 2), (3, 3), (4, 50)].map(node);
    let edges = [(0, 1, 99), (0, 1, 10), (1, 2, 10), (2, 3, 10), (3, 0, 500)].map(edge);
    format!(
        r#"<graphml>{}<graph edgedefault="directed">{}{}</graph></graphml>"#,
        keys.concat(),
        nodes.concat(),
        edges.concat()
    )
}

#[test]
fn a_position_in_a_cell_may_stand_below_captions_or_first_on_several_lines() {
    for text in [
        "Depots,\n,\nname,geometry\na,POINT (9 50)\nb,POINT (9.05 50)\nc,POINT (9.1 50)\n",
        "Depots\nname,note,where\na,x,\"(50.5, 9)\"\nb,x,\"(50.5, 9.05)\"\nc,x,\"(50.5, 9.1)\"\n",
        "where,name\n\"Way 1\n(50.5, 9)\",a\n\"Way 2\n(50.5, 9.05)\",b\n\"Way 3\n(50.5, 9.1)\",c\n",
    ] {
        assert_eq!(run(&["--radius", "5km"], text).answer(), "1\nb\n", "{text}");
    }
}

#[test]
fn positions_come_as_geojson_as_wkt_and_in_a_cell() {
    for (file, options, count) in [
        ("location-cell.csv", "--radius 2km", "2"),
        ("villages.geojson", "--radius 2km", "2"),
        ("wkt.csv", "--radius 8km", "2"),
        (
            "homes.csv",
            "--radius 2000m --sites tests/cases/homes.candidates.csv --existing tests/cases/homes.existing.csv",
            "2",
        ),
    ] {
        let answer =
            with_files(&Scratch::new(), &[], &format!("tests/cases/{file} {options}")).answer();
        assert_eq!(answer.lines().next(), Some(count), "{file}");
    }
    let shapes = "name,wkt\nbox,\"POLYGON((0 0,2 0,2 2,0 2,0 0))\"\ndot,POINT(1 4)\n";
    let ended = run(&["--least-radius", "--budget", "1", "-v"], shapes);
    assert!(ended.stderr.contains("centroid") && ended.stderr.contains("radius 3,"), "{ended:?}");
}

#[test]
fn shapefiles_and_geopackages_are_left_to_other_programs() {
    let shapefile = [&[0, 0, 0x27, 0x0a][..], &[0; 24], &[0xe8, 3, 0, 0], &[0; 68]].concat();
    let geopackage = [&b"SQLite format 3\0"[..], &[0; 52], b"GPKG", &[0; 28]].concat();
    for bytes in [shapefile, geopackage] {
        run(&["--radius", "1km"], bytes).assert_fails(2, "ogr2ogr");
    }
}

#[test]
fn distances_are_a_long_table_or_a_matrix_either_way_round() {
    let transposed = "store,a,b,c,=d\nNorth,1,2,8,\nSouth,9,3,4,5\nEast,4,4,2,9\n";
    for table in [MATRIX, transposed, LONG] {
        let scratch = Scratch::new();
        let files = [("p.csv", PLACES), ("s.csv", SITES), ("d.csv", table)];
        let problem = "p.csv --sites s.csv --distances d.csv --weight-attribute people --radius 5";
        let ended = with_files(
            &scratch,
            &files,
            &format!("{problem} --then distance --names-only -o out.sol --summary out.csv"),
        );
        assert_eq!(ended.answer(), "");
        assert_eq!(fs::read_to_string(scratch.path("out.sol")).unwrap(), "South\nEast\n");
        assert_eq!(
            fs::read_to_string(scratch.path("out.csv")).unwrap(),
            "site,status,x,y,places,weight,mean_distance,largest_distance,lost_weight,cost\nSouth,new,,,2,25,3.4,5,5,1\nEast,new,,,2,40,2.5,4,10,1\n"
        );
        let verify = format!("verify {} out.sol --names-only", problem);
        assert!(with_files(&scratch, &files, &verify).answer().starts_with("valid"));
        assert!(
            with_files(&scratch, &files, &format!("inspect {problem}")).answer().contains("d.csv")
        );
        let start = format!("{problem} --names-only --start out.sol --work-limit 0");
        assert_eq!(with_files(&scratch, &files, &start).answer().lines().count(), 2);
        with_files(&scratch, &files, &format!("{problem}km")).assert_fails(2, "bare number");
    }
}

#[test]
fn trips_follow_one_way_streets_and_places_that_are_far_or_cut_off_are_counted() {
    let scratch = Scratch::new();
    let streets = streets();
    let far = format!("{PLACES}far,0,40,1\nisland,50,0,1\n");
    let files = [("p.csv", PLACES), ("far.csv", &*far), ("n.graphml", &*streets)];
    let trips = "--network n.graphml --value travel_time --radius 30";
    assert_eq!(with_files(&scratch, &files, &format!("p.csv {trips}")).answer(), "1\na\n");
    assert_eq!(
        with_files(&scratch, &files, &format!("p.csv {trips} --towards-sites")).answer(),
        "1\n=d\n"
    );
    let far = |option: &str| with_files(&scratch, &files, &format!("far.csv {trips} {option}"));
    far("-q").assert_fails(2, "the farthest is 'far', at 40");
    assert!(far("--snap 40").stderr.contains("1 of the places lie outside"));
    assert!(!far("--skip-unreachable").answer().contains("far"));
    with_files(&scratch, &files, "p.csv --network n.graphml --radius 30")
        .assert_fails(2, "--value");
}

#[test]
fn existing_sites_are_in_no_answer_of_any_command() {
    let scratch = Scratch::new();
    let files = [
        ("p.csv", PLACES),
        ("names.txt", "a\n"),
        ("old.csv", "name,x,y\nOld,0.5,0\n"),
        ("a.sol", "2\na\nc\n"),
    ];
    for existing in ["names.txt", "old.csv"] {
        let ask = |command: &str| {
            with_files(&scratch, &files, &format!("{command} --radius 1 --existing {existing}"))
        };
        assert_eq!(ask("p.csv --then distance --weight-attribute people").answer(), "1\nc\n");
        assert_eq!(ask("p.csv --budget 0").answer(), "0\n");
        assert_eq!(ask("enumerate p.csv").answer().lines().count(), 2);
        assert!(
            ask("classify p.csv").answer().ends_with("b\tnever\nc\tsometimes\n=d\tsometimes\n")
        );
        assert!(ask("curve p.csv").answer().ends_with("0,2,0.500000,2\n1,4,1.000000,4\n"));
        assert_eq!(ask("verify p.csv a.sol").status, Some(i32::from(existing == "names.txt")));
    }
}

#[test]
fn the_name_of_a_table_of_results_gives_its_format() {
    let scratch = Scratch::new();
    let files = [("p.csv", "name,lat,lon\n007,50,9\n=x,50,9.001\n")];
    with_files(&scratch, &files, "p.csv --radius 1km --assign out.geojson --summary out.txt")
        .answer();
    assert!(
        fs::read_to_string(scratch.path("out.txt")).unwrap().starts_with("site,status,lat,lon,")
    );
    let written: Value =
        serde_json::from_slice(&fs::read(scratch.path("out.geojson")).unwrap()).unwrap();
    let features = &written["features"];
    assert!(
        features[0]["properties"]["element"] == "007"
            && features[1]["properties"]["element"] == "=x"
    );
    assert_eq!(features[1]["geometry"]["coordinates"].to_string(), "[9.001,50]");
    assert!(
        !with_files(&scratch, &files, "p.csv --radius 1km --assign out.txt").stderr.contains("CSV")
    );
    assert_eq!(
        with_files(&scratch, &files, "classify p.csv --radius 1km")
            .stderr
            .matches("formula")
            .count(),
        1
    );
}

#[test]
fn a_place_without_a_weight_can_weigh_nothing() {
    let files = [("p.csv", PLACES), ("w.csv", "name,weight\nc,7\n")];
    let ended = with_files(
        &Scratch::new(),
        &files,
        "p.csv --radius 0 --weights w.csv --default-weight 0 --cover 100%",
    );
    assert_eq!(ended.answer(), "1\nc\n");
}

#[test]
fn the_map_has_a_sentence_and_names_that_any_viewer_shows() {
    let scratch = Scratch::new();
    let map = scratch.path("out.svg");
    let towns = b"name,lat,lon,pop\nK\xf6ln,50.9,6.9,84\nBonn,50.7,7.1,16\n";
    run(
        &["--radius", "1500m", "--budget", "1", "--weight-attribute", "pop", "--plot", &map],
        towns,
    )
    .answer();
    let drawn = fs::read_to_string(&map).unwrap();
    assert!(
        drawn.contains("1 site reaches 84% of the population within 1.5 km")
            && drawn.contains(">Köln<")
    );
    assert!(!drawn.contains("paint-order"));
    run(&["--plot", &map, "--undirected"], streets()).answer();
    assert!(fs::read_to_string(&map).unwrap().contains("reach all 5 places within 1 step"));
}

#[test]
fn a_model_is_written_in_the_format_of_its_name() {
    let scratch = Scratch::new();
    let files = [("p.csv", PLACES)];
    let lp = with_files(&scratch, &files, "export p.csv --radius 1").answer();
    assert!(lp.contains("c1_a: + x1_a + x2_b >= 1") && lp.contains("x4__d"), "{lp}");
    with_files(&scratch, &files, "export p.csv --radius 1 -o out.mps").answer();
    assert!(fs::read_to_string(scratch.path("out.mps")).unwrap().ends_with("ENDATA\n"));
    with_files(&scratch, &files, "export p.csv --radius 1 --to lp -o out.mps")
        .assert_fails(2, "another format");
    let mps = with_files(&scratch, &files, "export p.csv --radius 1 --budget 1 --to mps").answer();
    assert!(mps.contains("NAME domset FREE\n") && mps.contains(" y1_a objective -1\n"), "{mps}");
    assert!(!mps.contains("OBJSENSE"));
    with_files(&scratch, &files, "export p.csv --radius 1 -o out.txt")
        .assert_fails(2, ".lp or .mps");
    with_files(&scratch, &[("p.txt", PLACES)], "export p.txt --radius 1 --to lp -o p.txt")
        .assert_fails(2, "would overwrite");
}
