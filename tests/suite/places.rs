//! Radii and thresholds: places against all pairs, paths against Floyd–Warshall, and tables against their entries.

use domset::{ErrorKind, Format, Graph, Places, ProblemBuilder, Question, Reader};

use crate::support::{Rng, Scratch, all_names, built, limited, open, run, skipping};

type Point = (f64, f64);

fn haversine(one: Point, other: Point) -> f64 {
    let half = |angle: f64| (angle.to_radians() / 2.0).sin().powi(2);
    let inner = half(one.0 - other.0)
        + one.0.to_radians().cos() * other.0.to_radians().cos() * half(one.1 - other.1);
    2.0 * 6371.0088 * inner.sqrt().min(1.0).asin()
}

fn within<'a>(radius: impl std::fmt::Display, reader: Reader, text: &str) -> ProblemBuilder<'a> {
    open(reader, text).radius(radius.to_string().parse().unwrap())
}

/// Each set holds what `distances` puts within `radius`, an optimum is one, and each element goes to its nearest set.
fn check(graph: &Graph, distances: &[Vec<f64>], radius: f64) {
    let (question, elements) = (Question::default(), graph.element_count());
    let is_near = |set: usize, element: usize| distances[set][element] <= radius;
    for set in 0..distances.len() {
        let near: Vec<u32> =
            (0..elements).filter(|&element| is_near(set, element)).map(|e| e as u32).collect();
        assert_eq!(question.covered_by(graph, set as u32), near);
    }
    let chosen = domset::solve(graph, &limited(10_000_000, 0)).vertices;
    for (element, found) in question.assign(graph, &chosen).iter().enumerate() {
        let near = chosen.iter().filter(|&&set| is_near(set as usize, element));
        let least = near.clone().map(|&set| distances[set as usize][element]).reduce(f64::min);
        assert_eq!((found.count as usize, found.set.is_some()), (near.count(), least.is_some()));
        for value in found
            .set
            .iter()
            .flat_map(|&set| [distances[set as usize][element], found.distance.unwrap()])
        {
            assert!((value - least.unwrap()).abs() < 1e-5, "{value} {least:?}");
        }
    }
    if distances.len() <= 10 {
        let is_covered = |bits: u32, element| {
            (0..distances.len()).any(|set| bits >> set & 1 == 1 && is_near(set, element))
        };
        let covers = (0..1 << distances.len())
            .filter(|&bits| (0..elements).all(|e| is_covered(bits, e) == is_covered(!0, e)));
        assert_eq!(covers.map(u32::count_ones).min(), Some(chosen.len() as u32));
    }
}

#[test]
fn neighbours_on_the_sphere_are_those_of_all_pairs_at_the_poles_and_the_date_line_too() {
    let rng = &mut Rng(1);
    for (latitude, longitude, spread) in [
        (50.0, 8.0, 2.0),
        (89.0, 0.0, 180.0),
        (-90.0, 0.0, 180.0),
        (0.0, 180.0, 1.0),
        (65.0, -180.0, 3.0),
    ] {
        for radius in [0.001, 20.0, 90.0, 400.0, 15_000.0, 30_000.0] {
            let mut near = |middle: f64, spread: f64| {
                middle + spread * (rng.below(2_000_001) as f64 / 1e6 - 1.0)
            };
            let points: Vec<Point> = (0..150)
                .map(|_| {
                    (
                        near(latitude, 2.0).clamp(-90.0, 90.0),
                        (near(longitude, spread) + 540.0) % 360.0 - 180.0,
                    )
                })
                .collect();
            let distances: Vec<Vec<f64>> =
                points.iter().map(|&a| points.iter().map(|&b| haversine(a, b)).collect()).collect();
            let graph = Graph::from_places(
                Places::on_sphere(points).unwrap(),
                None,
                format!("{radius}km").parse().unwrap(),
            );
            check(&graph.unwrap(), &distances, radius);
        }
    }
}

#[test]
fn sites_in_the_plane_reach_up_to_the_radius_and_the_advice_is_the_least_that_does() {
    let mut refused = 0;
    for seed in 0..300 {
        let rng = &mut Rng(seed);
        let radius = rng.below(14) as f64;
        let [places, sites] = [12, 8].map(|count| {
            (0..count).map(|_| (rng.below(20) as f64, rng.below(20) as f64)).collect::<Vec<_>>()
        });
        let distances: Vec<Vec<f64>> = sites
            .iter()
            .map(|a| places.iter().map(|b| (a.0 - b.0).hypot(a.1 - b.1)).collect())
            .collect();
        let rows: String = places
            .iter()
            .enumerate()
            .map(|(place, (x, y))| format!("{y},p{place},{x}\n"))
            .collect();
        let text = format!("Y,name,X\n{rows}");
        let builder = |radius: f64| {
            within(radius, Reader::new(), &text).sites(Places::in_plane(sites.clone()).unwrap())
        };
        check(&built(builder(radius).question(skipping())).unwrap(), &distances, radius);
        let needed =
            (0..12).map(|place| distances.iter().map(|row| row[place]).fold(f64::MAX, f64::min));
        if let Err(error) = builder(radius).build() {
            let advised: f64 = error
                .cause()
                .split("`radius(")
                .nth(1)
                .unwrap()
                .split(')')
                .next()
                .unwrap()
                .parse()
                .unwrap();
            let count = needed.clone().filter(|&distance| distance > radius).count();
            assert!(
                error.kind() == ErrorKind::NoSolution
                    && error.cause().contains(&format!("; {count} element"))
            );
            assert!(
                advised < needed.fold(0.0, f64::max) * 1.0001 && builder(advised).build().is_ok()
            );
            refused += 1;
        }
    }
    assert!((100..290).contains(&refused), "{refused}");
}

#[test]
fn lengths_add_up_along_shortest_paths_in_every_format() {
    for seed in 0..200 {
        let rng = &mut Rng(seed);
        let (count, is_directed, radius) =
            (3 + rng.below(8), seed % 2 == 0, rng.below(16) as f64 / 2.0);
        let mut arcs: Vec<_> = (0..count).map(|v| (v, (v + 1) % count, 9.5)).collect();
        arcs.extend(
            (0..count).map(|_| (rng.below(count), rng.below(count), rng.below(8) as f64 / 2.0)),
        );
        let mut distances = vec![vec![f64::INFINITY; count]; count];
        for (u, v, length) in arcs.iter().copied().chain((0..count).map(|v| (v, v, 0.0))) {
            distances[u][v] = distances[u][v].min(length);
            distances[v][u] = distances[v][u].min(if is_directed { f64::INFINITY } else { length });
        }
        for (via, u, v) in
            (0..count.pow(3)).map(|all| (all / count / count, all / count % count, all % count))
        {
            distances[u][v] = distances[u][v].min(distances[u][via] + distances[via][v]);
        }
        let rows = |row: &dyn Fn(usize, usize, f64) -> String| {
            arcs.iter().map(|&(u, v, length)| row(u + 1, v + 1, length)).collect::<String>()
        };
        let (plain, edges) = (rows(&|u, v, length| format!("{u} {v} {length}\n")), arcs.len());
        let nodes = |node: &dyn Fn(usize) -> String| (1..=count).map(node).collect::<String>();
        for text in [
            format!(
                "source,target,length\n{}",
                rows(&|u, v, length| format!("v{u},v{v},{length}\n"))
            ),
            format!(
                "p sp {count} {edges}\n{}",
                rows(&|u, v, length| format!("a {u} {v} {length}\n"))
            ),
            format!(
                "%%MatrixMarket matrix coordinate real general\n{count} {count} {edges}\n{plain}"
            ),
            format!("*Vertices {count}\n*Arcs\n{plain}"),
            format!(
                "graph [ directed 1\n{}{}]",
                nodes(&|v| format!("node [ id {v} ]\n")),
                rows(&|u, v, length| format!("edge [ source {u} target {v} weight {length} ]\n"))
            ),
            format!(
                r#"<graphml><key id="d" for="edge" attr.name="length"/><graph edgedefault="directed">{}{}</graph></graphml>"#,
                nodes(&|v| format!(r#"<node id="{v}"/>"#)),
                rows(&|u, v, length| format!(
                    r#"<edge source="{u}" target="{v}"><data key="d">{length}</data></edge>"#
                ))
            ),
        ] {
            let reader = if text.starts_with("source") {
                Reader::new().format(Format::EdgeList)
            } else {
                Reader::new()
            };
            let builder = within(radius, reader, &text);
            let builder = if is_directed { builder.directed() } else { builder.undirected() };
            check(
                &built(builder).unwrap_or_else(|error| panic!("{error}\n{text}")),
                &distances,
                radius,
            );
        }
    }
}

#[test]
fn in_a_table_zero_is_a_distance_and_an_empty_cell_is_out_of_reach() {
    for seed in 0..200 {
        let rng = &mut Rng(seed);
        let mut entry = |_| [0.0, 1.5, 2.0, 7.0, 30.25, f64::INFINITY][rng.below(6)];
        let distances: Vec<Vec<f64>> = (0..5).map(|_| (0..7).map(&mut entry).collect()).collect();
        let cell = |set: usize, element: usize| {
            Some(distances[set][element])
                .filter(|value| value.is_finite())
                .map(|value| value.to_string())
                .unwrap_or_default()
        };
        let long: String = (0..35)
            .map(|pair| format!("s{},e{},{}\n", pair / 7, pair % 7, cell(pair / 7, pair % 7)))
            .collect();
        let wide: String = (0..7)
            .map(|element| {
                format!("e{element},{}\n", [0, 1, 2, 3, 4].map(|set| cell(set, element)).join(","))
            })
            .collect();
        for (format, text) in [
            (Format::SetElement, format!("set,element,distance\n{long}")),
            (Format::Incidence, format!(",s0,s1,s2,s3,s4\n{wide}")),
        ] {
            let graph = built(
                within(2, Reader::new().format(format).keep_zeros(), &text).question(skipping()),
            );
            check(&graph.unwrap_or_else(|error| panic!("{error}\n{text}")), &distances, 2.0);
        }
    }
}

#[test]
fn more_zeros_than_a_diagonal_are_refused_under_a_radius() {
    let matrix = |far: &str| format!(",a,b,c\na,0,3,{far}\nb,3,0,4\nc,{far},4,0\n");
    for format in [Format::AdjacencyMatrix, Format::Incidence] {
        let error = within(3, Reader::new().format(format), &matrix("0")).build().unwrap_err();
        assert!(
            error.cause().contains("entries are zero") && error.cause().contains("`keep_zeros`")
        );
        for far in ["7", ""] {
            assert!(within(3, Reader::new().format(format), &matrix(far)).build().is_ok());
        }
    }
}

#[test]
fn distances_between_towns_and_depots_are_not_taken_for_edges() {
    for (depots, fraction) in [(2, ".5"), (3, ".5"), (6, ".5"), (2, ""), (3, ""), (6, "")] {
        let rng = &mut Rng(depots as u64);
        let mut cells =
            || (0..depots).map(|_| format!("{}{fraction}", 1 + rng.below(60))).collect();
        let rows: Vec<Vec<String>> = (0..40).map(|_| cells()).collect();
        let titles = ["Aue", "Bonn", "Celle", "Daun", "Ems", "Forst"][..depots].join(",");
        for (corner, prefix) in [("", "t"), ("town", "t"), ("", "")] {
            // Beside row numbers, up to three whole numbers are an edge and its length.
            if prefix.is_empty() && fraction.is_empty() && depots <= 3 {
                continue;
            }
            let lines =
                (0..).zip(&rows).map(|(at, row)| format!("{prefix}{at},{}\n", row.join(",")));
            let text = format!("{corner},{titles}\n{}", lines.collect::<String>());
            let error = within(70, Reader::new(), &text).build().unwrap_err();
            assert!(error.to_string().contains("`format(incidence)`"), "{error}\n{text}");
            let graph = built(within(70, Reader::new().format(Format::Incidence), &text)).unwrap();
            assert_eq!((graph.vertex_count(), graph.element_count()), (depots, 40), "{text}");
        }
    }
    for text in
        ["1 2 3.5\n2 3 4.5\n3 4 9\n4 5 9\n", "u,v,km,lanes\n1,2,3.5,2\n2,3,4.5,2\n4,5,9,1\n"]
    {
        assert_eq!(built(within(5, Reader::new(), text)).unwrap().vertex_count(), 5, "{text}");
    }
}

#[test]
fn weak_edges_go_and_their_vertices_stay() {
    let graph =
        built(open(Reader::new(), "from,to,score\nx,y,0.5\ny,z,0.9\nz,w,-1\n").at_least(0.5))
            .unwrap();
    assert_eq!((all_names(&graph).concat(), graph.edge_count()), ("xyzw".into(), 2));
}

#[test]
fn bad_places_and_lengths_are_refused_with_their_line_and_a_remedy() {
    const TOWNS: &str = "name,lat,lon\nA,50,8\nB,50.1,8\n";
    for (options, text, cause) in [
        ("", TOWNS, "--radius"),
        ("--radius 5", TOWNS, "--radius 5km"),
        ("--radius 5km", "name,x,y\nA,1,2\n", "bare number"),
        ("--radius 5km", "name,lat,lon\nA,50,8\nB,91,8\n", ":3: the latitude 91"),
        ("--radius 5km", "name,lat,lon\nA,50,8\nB,50,8\nC,,8\n", ":4: expected a coordinate"),
        ("--radius 5", "from,to,length\na,b,1\nb,c,-2\n", ":3: "),
        ("--radius 5", "from,to,length,time\na,b,1,2\n", "--value"),
        ("--radius 5", "from;to;km\na;b;4,5\nb;c;1.200\n", "--decimal-mark"),
        (
            "--radius 5 --format set-element",
            "set;element;m\na;b;1.200\na;c;950\n",
            "--decimal-mark",
        ),
        ("--radius 5", ";a;b;c\na;0;1.200;2,5\nb;1.200;0;3\nc;2,5;3;0\n", "--decimal-mark"),
        ("--radius 5", "name;x;y\nA;1.200;3\nB;2,5;7\n", "--decimal-mark"),
        ("--radius 5", "p ds 2 1\n1 2\n", "--radius"),
        ("--radius 5km --distance 2", TOWNS, "does not work with"),
        ("--budget 1 --times 2", "a b\n", "does not work with"),
        ("--cover 101%", "a b\n", "at most 100%"),
    ] {
        run(&options.split_whitespace().collect::<Vec<_>>(), text).assert_fails(2, cause);
    }
}

#[test]
fn sites_are_a_table_or_a_list_in_every_command() {
    let scratch = Scratch::new();
    let towns = scratch.file("towns.csv", "name,x,y\nA,0,0\nB,3,0\nC,6,0\nD,50,0\n");
    for sites in ["A\nC\n", "name,x,y\nA,0,0\nC,6,0\n"] {
        let options = [&towns, "--radius", "3", "--sites", &scratch.file("sites", sites)];
        let ended = run(&options, "");
        ended.assert_fails(
            1,
            "1 element is out of reach; the least radius that would do is '--radius 44'",
        );
        let with = |command: &[&str], input| {
            run(&[command, &options, &["--skip-unreachable"]].concat(), input)
        };
        let ended = with(&[], "");
        assert!(ended.stdout == "2\nA\nC\n" && ended.stderr.contains("such as 'D'"), "{ended:?}");
        assert!(with(&["classify"], "").answer().starts_with("A\talways\n"));
        assert!(with(&["inspect"], "").answer().contains("A covers A, B"));
        assert_eq!(with(&["enumerate"], "").answer(), "A\tC\n");
        let verdict = run(
            &[&["verify", &towns, "-", "--skip-unreachable"], &options[1..]].concat(),
            "2\nA\nC\n",
        );
        assert_eq!(verdict.answer(), "valid: size 2\n");
    }
    let sites = scratch.file("sites", "name,x,y\nA,0,0\nC,6,0\n");
    run(&["verify", &towns, "-", "--radius", "44", "--sites", &sites], "1\nA\n")
        .assert_fails(1, "element D is not covered");
}
