//! The builder of problems: its inputs, another radius, and its limits.

use domset::{
    Cost, DiagnosticKind, ErrorKind, Input, Options, Places, Problem, ProblemBuilder, Radius,
    Reader, Setting,
};

use crate::support::Rng;

fn radius(value: usize) -> Radius {
    value.to_string().parse().unwrap()
}

fn rows(problem: &Problem) -> Vec<Vec<u32>> {
    (0..problem.graph().vertex_count() as u32)
        .map(|set| problem.question().covered_by(problem.graph(), set))
        .collect()
}

fn points(count: usize, rng: &mut Rng) -> Places {
    Places::in_plane((0..count).map(|_| (rng.below(100) as f64, rng.below(100) as f64))).unwrap()
}

/// Each kind of input that has distances, with so many elements.
fn builder(kind: usize, count: usize) -> ProblemBuilder<'static> {
    let rng = &mut Rng(kind as u64);
    let mut valued = |sets: usize| -> Vec<_> {
        (0..3 * count)
            .map(|at| (rng.below(sets) as u32, (at % count) as u32, rng.below(30) as f64))
            .collect()
    };
    match kind {
        0 => ProblemBuilder::from_lengths(count, valued(count)),
        1 => ProblemBuilder::from_lengths(count, valued(count)).directed(),
        2 => ProblemBuilder::from_places(points(count, rng)),
        3 => ProblemBuilder::from_places(points(count, rng)).sites(points(count, rng)),
        _ => ProblemBuilder::from_entries(7, count, valued(7)),
    }
}

#[test]
fn another_radius_gives_what_a_new_build_gives() {
    for kind in 0..5 {
        let costs = || (1..=if kind == 4 { 7 } else { 40 }).map(Cost::from);
        let build = |value| {
            builder(kind, 40).costs(costs()).for_curve().radius(radius(value)).build().unwrap()
        };
        let mut problem = build(20);
        for value in [0, 35, 7, 2000] {
            problem = problem.with_radius(radius(value)).unwrap();
            let fresh = build(value);
            assert_eq!(
                (rows(&problem), problem.diagnostics()),
                (rows(&fresh), fresh.diagnostics()),
                "{kind} {value}"
            );
            assert_eq!(problem.graph().cost(&[2, 4]), Cost::from(8));
        }
        assert_eq!(
            problem.with_radius("1km".parse().unwrap()).unwrap_err().kind(),
            ErrorKind::Unsupported
        );
    }
}

#[test]
fn files_beside_the_graph_are_read_and_a_fault_names_its_input() {
    let build = |costs: &'static str| {
        ProblemBuilder::from_file(Reader::new(), "from,to\na,b\nb,c\n".as_bytes())
            .file(Input::Costs, Reader::new(), costs.as_bytes())
            .file(Input::Forbidden, Reader::new(), "a\n".as_bytes())
            .file(Input::Vertices, Reader::new(), "a\nd\n".as_bytes())
            .build()
    };
    let problem = build("a,1\nb,5\nc,2\nd,3\nz,1\n").unwrap();
    assert_eq!(
        problem.question().solve(problem.graph(), &Options::default()).unwrap().cost,
        Cost::from(8)
    );
    let [warning] = problem.diagnostics() else { panic!("{:?}", problem.diagnostics()) };
    assert_eq!((warning.kind, warning.input), (DiagnosticKind::Ignored, Input::Costs));
    let error = build("name,a,b\nb,5,6\n").unwrap_err();
    assert_eq!((error.input(), error.line()), (Input::Costs, Some(1)));
    assert_eq!(error.choices()[0].settings[0].setting, Setting::CostColumns);
}

#[test]
fn inputs_that_do_not_go_together_are_errors() {
    let path = || domset::Graph::from_edges(2, [(0, 1)]).unwrap();
    for builder in [
        builder(0, 5),
        builder(2, 5),
        builder(2, 5).at_least(1.0),
        builder(4, 5).radius(radius(50)).sites(points(2, &mut Rng(0))),
        ProblemBuilder::from_graph(path()).radius(radius(1)),
        ProblemBuilder::from_graph(path()).costs([Cost::from(1)]),
        ProblemBuilder::from_graph(path()).file(Input::Main, Reader::new(), &b""[..]),
        ProblemBuilder::from_lengths(2, [(0, 2, 1.0)]).radius(radius(1)),
        ProblemBuilder::from_lengths(2, [(0, 1, -1.0)]).radius(radius(1)),
        ProblemBuilder::from_lengths(2, [(0, 1, f64::NAN)]).radius(radius(1)),
    ] {
        assert!(builder.build().is_err());
    }
}

/// Looking at all links of the hub for each leaf would take hours.
#[test]
fn a_star_of_many_roads_is_read() {
    let star = ProblemBuilder::from_lengths(1_000_000, (1..1_000_000).map(|leaf| (0, leaf, 2.0)));
    assert_eq!(star.radius(radius(3)).build().unwrap().graph().edge_count(), 999_999);
}
