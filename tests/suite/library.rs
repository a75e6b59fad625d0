//! The library without files, and every public item that a release has had.

use std::error::Error as StdError;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::time::Duration;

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

fn is_plain<
    T: Clone + Debug + Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe,
>() {
}
fn is_value<T: Copy + Debug + Eq + Send + Sync>() {}
fn is_error<T: StdError + Clone + Send + Sync + 'static>() {}
fn is_number<T: Ord + Hash + Default + Display + From<u64> + std::str::FromStr<Err = Error>>() {}

#[test]
fn the_released_types_keep_their_traits_and_variants() {
    let checks = [
        is_plain::<Graph>,
        is_plain::<Options>,
        is_plain::<Question>,
        is_plain::<Solution>,
        is_plain::<Answer>,
        is_plain::<Stop>,
        is_plain::<Reading>,
        is_plain::<Column>,
        is_plain::<Classification>,
        is_plain::<StageCost>,
        is_value::<Algorithm>,
        is_value::<Class>,
        is_value::<Cost>,
        is_value::<ErrorKind>,
        is_value::<Format>,
        is_value::<KernelSize>,
        is_value::<Stage>,
        is_value::<StopReason>,
        is_value::<Violation>,
        is_error::<Error>,
        is_error::<Violation>,
        is_number::<Cost>,
    ];
    checks.iter().for_each(|check| check());
    fn is_comparable<T: Eq>() {}
    [is_comparable::<Question>, is_comparable::<Reading>, is_comparable::<Column>]
        .iter()
        .for_each(|check| check());
    let formats = {
        use Format::*;
        [
            Pace,
            HittingSet,
            Dimacs,
            EdgeList,
            Metis,
            MatrixMarket,
            Gml,
            GraphMl,
            Sif,
            AdjacencyList,
            AdjacencyMatrix,
            Pajek,
            Graph6,
            Scp,
            Rail,
            SetElement,
            Incidence,
        ]
    };
    assert_eq!(
        formats.map(Format::name).join(" "),
        "pace hs dimacs edge-list metis mtx gml graphml sif adjacency matrix pajek graph6 scp rail set-element incidence"
    );
    let stages = {
        use Stage::*;
        [
            Start,
            Greedy,
            Prune,
            Swap,
            Annealing,
            Kernel,
            Elimination,
            Branching,
            Bound,
            Weighting,
            Regions,
            Belief,
            SoftAnnealing,
            Tabu,
            Pairs,
            Flips,
            Packing,
            Cores,
            Dense,
            Ratios,
            Priced,
            Join,
            Tree,
            Separators,
            Exchange,
        ]
    };
    assert_eq!(
        stages.map(Stage::name).join(" "),
        "start greedy prune swap annealing kernel elimination branching bound weighting regions belief soft-annealing \
         tabu pairs flips packing cores dense ratios priced join tree separators exchange"
    );
    assert_eq!(
        [Class::Always, Class::Sometimes, Class::Never, Class::Unknown].map(Class::name),
        ["always", "sometimes", "never", "unknown"]
    );
    assert_eq!(
        [Algorithm::Auto, Algorithm::Hedom5, Algorithm::Greedy, Algorithm::Annealing][0],
        Algorithm::default()
    );
    {
        use ErrorKind::*;
        use StopReason::*;
        use Violation::*;
        let kinds = [
            Io,
            Malformed,
            Ambiguous,
            TooLarge,
            OutOfMemory,
            InvalidAnswer,
            NoSolution,
            Unsupported,
        ];
        assert!(kinds.contains(&Error::from(std::io::Error::other("x")).kind()));
        assert_eq!(
            Error::from(Vec::<u8>::new().try_reserve(usize::MAX).unwrap_err()).kind(),
            OutOfMemory
        );
        assert!(
            [Optimal, Finished, Stale, TimeLimit, WorkLimit, Requested]
                .iter()
                .all(|&reason| reason != Fault)
        );
        let violations = [
            OutOfRange(0),
            Repeated(0),
            Undominated(0),
            NotHit(0),
            Forbidden(0),
            Missing(0),
            Disconnected(0, 1),
        ];
        assert!(violations.iter().all(|violation| !violation.to_string().is_empty()));
    }
}

#[test]
fn the_released_functions_and_fields_keep_their_meaning() {
    let (mut seen, mut warnings, mut declared) = (None, 0, 0);
    let reader = Reader::default()
        .format(Format::EdgeList)
        .file_name("g.csv")
        .header_row(true)
        .directed()
        .unit_costs();
    let reader = reader
        .columns(Column::Number(1), Column::Title("to".into()))
        .on_reading(|reading: &Reading| seen = Some(reading.clone()));
    let mut graph: Graph = reader
        .on_warning(|_: &str| warnings += 1)
        .on_header(|count: usize| declared = count)
        .read("from,to\nb,a\nb,c\n".as_bytes())
        .unwrap();
    let Reading { format, columns, titles, .. } = seen.unwrap();
    assert_eq!(
        (format, columns, titles, warnings, declared),
        (Format::EdgeList, Some([1, 2]), Some(["from".into(), "to".into()]), 0, 0)
    );
    let error: Error = Reader::new()
        .names("n")
        .own_costs()
        .cost_attribute("c")
        .read("graph [".as_bytes())
        .unwrap_err();
    assert!(error.line() == Some(1) && error.to_string().ends_with(error.cause()));
    assert!(Graph::MAX_VERTICES.min(Graph::MAX_EDGES) >= 1_000_000_000 && !graph.has_costs());
    assert_eq!((graph.vertex_count(), graph.edge_count(), &*graph.name(0)), (3, 2, &b"b"[..]));
    graph.set_costs([Cost::from(3), "0.5".parse().unwrap(), Cost::default()]).unwrap();
    graph.read_costs("a,1\nb,2.5\nc,1\n".as_bytes(), |_: &str| {}).unwrap();
    assert_eq!(graph.cost(&[0]).saturating_sub(Cost::from(1)).to_f64(), 1.5);

    let mut question = Question::default();
    (question.distance, question.total, question.connected) = (1u32, false, false);
    (question.required, question.forbidden) =
        (graph.read_vertices("b\n".as_bytes()).unwrap(), vec![1]);
    question.targets = Some(graph.read_targets("a\n".as_bytes()).unwrap());
    let mut options = Options::exact();
    (options.algorithm, options.time_limit, options.work_limit) =
        (Algorithm::Auto, Some(Options::DEFAULT_TIME_LIMIT), Some(1u64 << 30));
    (options.stop_when_stale, options.exact, options.threads, options.seed) =
        (true, false, 1usize, 0u64);
    (options.starts, options.stop) = (vec![vec![0u32]], Stop::default());
    assert!(question.check(&graph).is_ok() && question.verify(&graph, &[0]).is_ok());
    assert_eq!(
        question.verify(&graph, &[]).unwrap_err().describe(&graph),
        "vertex b is required, but missing"
    );
    assert_eq!(question.solve(&graph, &options).unwrap().vertices, [0]);
    let found: Classification =
        question.classify(&graph, &options, |_: &Classification| {}).unwrap();
    assert_eq!(
        (found.count(Class::Never), found.classes[0], found.stop_reason, found.fault),
        (2, Class::Always, StopReason::Finished, None)
    );
    let watch = |now: &Progress| {
        let fields: (Duration, Stage, usize, usize, Cost, Cost, u64) =
            (now.elapsed, now.stage, now.size, now.lower_bound, now.cost, now.cost_bound, now.work);
        assert!(fields.5 <= fields.4 && !now.vertices().is_empty());
    };
    assert!(question.solve_with_progress(&graph, &options, watch).unwrap().is_optimal());

    let cycle = Graph::from_edges(9, (0..9).map(|v| (v, (v + 1) % 9)).chain([(0, 4)])).unwrap();
    let solution: Solution = solve_with_progress(&cycle, &options, watch);
    assert_eq!(
        (solution.gap(), solution.lower_bound, solution.cost, solution.cost_bound),
        (0, 3, Cost::from(3), Cost::from(3))
    );
    assert!(
        solution.stop_reason == StopReason::Optimal
            && solution.fault.is_none()
            && solution.work > 0
    );
    assert!(
        solution.kernel.is_none_or(|kernel| kernel.sets + kernel.elements >= kernel.components)
    );
    assert!(solution.stages.iter().any(|cost| cost.stage == Stage::Greedy
        && cost.time < Duration::MAX
        && cost.work >= cost.steps));
    let mut text = Vec::new();
    write_answer(&cycle, solution.proved().unwrap(), &mut text).unwrap();
    let Answer { announced_size, vertices, .. } = read_answer(&cycle, &text[..]).unwrap();
    assert_eq!(
        (announced_size, verify(&cycle, &vertices), Answer::default().announced_size),
        (Some(3), Ok(()), None)
    );
    let stop = Stop::new();
    stop.request();
    assert!(stop.is_requested() && Graph::read("a b\n".as_bytes()).is_ok());
    assert_eq!(solve(&Graph::from_arcs(2, [(1, 0)]).unwrap(), &Options::default()).vertices, [1]);
}
