//! The library, as a program uses it.

use domset::*;

#[test]
fn set_covers_are_built_from_iterators_and_sparse_arrays() {
    let built = [
        Graph::from_sets(3, [vec![0, 1], vec![1], vec![2, 1]]),
        Graph::from_hyperedges(3, [vec![0], vec![0, 1, 2], vec![2]]),
        Graph::from_csr(3, &[0, 1, 4, 5], &[0, 0, 1, 2, 2]),
        Graph::from_csc(3, &[0, 2, 3, 5], &[0, 1, 1, 2, 1]),
        Graph::from_named_sets([
            ("a", vec!["p"]),
            ("b", vec!["q"]),
            ("c", vec!["q", "r"]),
            ("a", vec!["q"]),
        ]),
    ];
    for mut graph in built.map(Result::unwrap) {
        graph.set_names(["x", "y", "z"]).unwrap();
        graph.set_element_names(["u", "v", "w"]).unwrap();
        graph.set_float_costs([0.1, 7.0, 0.2]).unwrap();
        let question = Question::default()
            .with_targets(graph.find_element("w"))
            .with_required(graph.find("x"));
        let solution =
            question.solve(&graph, &Options::default().with_seed(1).with_threads(2)).unwrap();
        assert_eq!(
            (solution.proved(), solution.cost.to_string()),
            (Some(&[0, 2][..]), "0.3".into())
        );
        assert!(
            graph.set_names(["x", "x", "y"]).is_err()
                && graph.set_float_costs([1.0, f64::NAN, 1.0]).is_err()
        );
    }
    assert_eq!(Graph::from_sets(2, [[0]]).unwrap_err().kind(), ErrorKind::NoSolution);
    assert!(Graph::from_sets(1, [[1]]).is_err() && Graph::from_csr(1, &[0, 2], &[0]).is_err());
    assert_eq!(Cost::try_from(0.1 + 0.2).unwrap().to_string(), "0.30000000000000004");
}

#[test]
fn the_library_names_no_flag() {
    fn check(path: &std::path::Path) -> usize {
        if path.is_dir() {
            let entries = std::fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path());
            return entries
                .filter(|path| !path.ends_with("cli") && !path.ends_with("python"))
                .map(|path| check(&path))
                .sum();
        }
        let text = std::fs::read_to_string(path).unwrap();
        assert!(
            !text.split("--").skip(1).any(|rest| rest.starts_with(char::is_lowercase)),
            "{path:?}"
        );
        1
    }
    assert!(check("src".as_ref()) > 100);
}

#[test]
fn a_problem_and_its_results_can_cross_threads() {
    let builder =
        ProblemBuilder::from_file(Reader::new(), "from,to\nb,a\nb,c\n".as_bytes()).directed();
    let problem = builder.file(Input::Required, Reader::new(), "b\n".as_bytes()).build().unwrap();
    let work = move || (problem.question().solve(problem.graph(), &Options::exact()), problem);
    let (solution, problem) = std::thread::spawn(work).join().unwrap();
    assert_eq!(
        (solution.unwrap().proved(), problem.format()),
        (Some(&[0][..]), Some(Format::EdgeList))
    );
    let violation = problem.question().verify(problem.graph(), &[]).unwrap_err();
    assert_eq!(violation.describe(problem.graph()), "vertex b is required, but missing");
}

#[test]
fn progress_has_valid_sets_and_an_answer_is_read_back() {
    let cycle = Graph::from_edges(9, (0..9).map(|v| (v, (v + 1) % 9)).chain([(0, 4)])).unwrap();
    let watch = |now: &Progress| {
        assert!(now.cost_bound <= now.cost && verify(&cycle, &now.vertices()).is_ok())
    };
    let solution = solve_with_progress(&cycle, &Options::default(), watch);
    assert_eq!(
        (solution.gap(), solution.cost, solution.stop_reason),
        (0, Cost::from(3), StopReason::Optimal)
    );
    let mut text = Vec::new();
    write_answer(&cycle, &solution.vertices, &mut text).unwrap();
    let answer = read_answer(&cycle, &text[..]).unwrap();
    assert_eq!((answer.announced_size, answer.vertices), (Some(3), solution.vertices));
}
