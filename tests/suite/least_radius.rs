//! `--least-radius` in the command.

use crate::support::{Scratch, run};
use crate::wide::{grid, report};

const TOWNS: &str = "name,lat,lon\nWest,0,179\nEast,0,-179\nMiddle,0,180\nPole,90,0\n";

#[test]
fn each_kind_of_input_has_its_radius_and_verify_agrees() {
    let scratch = Scratch::new();
    for (name, text, options, radius) in [
        ("towns.csv", TOWNS, "--budget 2", "111195.0803m"),
        ("plane.csv", "name,x,y\nA,0,0\nB,1,1\nC,2,2\n", "--budget 1", "1.414213563"),
        ("all.csv", "name,x,y\nA,0,0\nB,1,1\nC,2,2\n", "--budget 7", "0"),
        ("roads.csv", "from,to,length\na,b,0.1\nb,c,0.2\nc,d,0.3\n", "--budget 1", "0.3"),
        ("arcs.csv", "from,to,length\na,b,0.1\nb,c,0.2\nc,d,0.3\n", "--budget 1 --directed", "0.6"),
        ("steps.csv", "from,to\na,b\nb,c\nc,d\nd,e\n", "--budget 1", "2"),
        ("path.gr", "p ds 7 6\n1 2\n2 3\n3 4\n4 5\n5 6\n6 7\n", "--budget 2", "2"),
        ("twice.gr", "p ds 4 3\n1 2\n2 3\n3 4\n", "--budget 2 --times 2", "2"),
        (
            "path.mtx",
            "%%MatrixMarket matrix coordinate pattern symmetric\n4 4 3\n2 1\n3 2\n4 3\n",
            "--budget 1",
            "2",
        ),
        ("bits.csv", ",a,b,c,d\na,0,1,0,0\nb,1,0,1,0\nc,0,1,0,1\nd,0,0,1,0\n", "--budget 1", "2"),
        ("matrix.csv", ",a,b,c\na,0,4,20\nb,4,0,7\nc,20,7,0\n", "--budget 1", "7"),
        ("trips.csv", "facility,demand,distance\nF,x,3\nF,y,9\nG,x,5\nG,y,6\n", "--budget 1", "6"),
    ] {
        let file = scratch.file(name, text);
        let options: Vec<&str> = options.split(' ').chain(["--least-radius"]).collect();
        let ended = run(&[&[&file, "-v", "--exact"], &options[..]].concat(), "");
        assert!(
            ended.stderr.contains("radius_bound")
                && ended.stderr.contains(&format!("radius {radius}, optimal")),
            "{ended:?}"
        );
        let verdict =
            run(&[&["verify", &file, "-"], &options[..]].concat(), ended.answer()).answer();
        assert!(
            verdict.starts_with("valid") && verdict.ends_with(&format!(", radius {radius}\n")),
            "{verdict}"
        );
    }
}

#[test]
fn the_report_the_assignment_and_the_map_are_at_the_radius_of_the_answer() {
    let scratch = Scratch::new();
    let [table, map] = ["table.csv", "map.svg"].map(|name| scratch.path(name));
    let fields =
        report(&["--least-radius", "--budget", "2", "--assign", &table, "--plot", &map], TOWNS);
    assert!(
        fields["radius"] == 111_195.080_3
            && fields["radius_bound"] == fields["radius"]
            && fields["optimal"] == true
    );
    assert!(
        fields["covered"].is_null()
            && fields["radius_trace"].as_array().is_some_and(|trace| !trace.is_empty())
    );
    assert!(
        std::fs::read_to_string(table).unwrap().contains("East,Middle,111195.080234,1,Middle,")
    );
    assert!(std::fs::read_to_string(map).unwrap().contains("within 111.195 km"));
}

#[test]
fn an_answer_comes_at_once_goes_on_from_a_start_and_repeats_on_threads() {
    let scratch = Scratch::new();
    let options = ["--least-radius", "--budget", "30", &scratch.file("grid.csv", grid(60))];
    let radius = |more: &[&str]| report(&[&options, more].concat(), "")["radius"].as_f64().unwrap();
    let limited = [&options[..], &["-j", "3", "--work-limit", "200000000"]].concat();
    let answer = run(&limited, "").answer();
    assert_eq!(run(&limited, "").answer(), answer);
    let first = radius(&["-t", "0"]);
    let continued = radius(&["-t", "0", "--start", &scratch.file("start", answer)]);
    assert!(continued < first && first < 10.0, "{continued} {first}");
    run(&[&options[..], &["--exact", "-t", "0", "-q"]].concat(), "")
        .assert_fails(1, "no proof yet: radius");
}

#[test]
fn what_cannot_be_asked_is_refused_and_where_no_radius_would_do_there_is_no_solution() {
    for (options, text, status, cause) in [
        ("", TOWNS, 2, "--budget"),
        ("--budget 2 --radius 5km", TOWNS, 2, "--radius"),
        ("--budget 2 --connected", "a b\n", 2, "does not work with '--connected'"),
        ("--budget 2 --distance 2", "a b\n", 2, "does not work with '--distance'"),
        ("--budget 2", "p hs 2 1\n1 2\n", 2, "this set cover has none"),
        ("--budget 1", ",a,b,c\na,0,4,20\nb,5,0,7\nc,20,7,0\n", 2, "not symmetric"),
        ("--budget 0", TOWNS, 1, "no radius would do"),
        ("--budget 1", "from to\na b\nc d\n", 1, "no radius would do"),
        ("--budget 1 --directed", "a b\nc b\n", 1, "no radius would do"),
    ] {
        let ended =
            run(&options.split_whitespace().chain(["--least-radius"]).collect::<Vec<_>>(), text);
        assert!(
            ended.status == Some(status) && ended.stdout.is_empty() && ended.stderr.contains(cause),
            "{ended:?}"
        );
    }
    run(&["classify", "--least-radius", "--budget", "1"], "a b\n")
        .assert_fails(2, "does not work with '--least-radius'");
}
