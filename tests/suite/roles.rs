//! Every row and column gets its role: a table is read as the problem that it holds, or refused with
//! a setting that then reads it.

use std::collections::{BTreeMap, BTreeSet};

use domset::{
    Advice, Argument, Column, Error, Format, Graph, Input, ProblemBuilder, Question, Reader,
    Setting,
};
use serde_json::{Value, json};

use crate::report::parse;
use crate::support::{Rng, Scratch, beside, built, open, read_graph, run, run_in};
use crate::writers::workbook;

/// For each set its cost and its elements.
type Cover = BTreeMap<String, (String, BTreeSet<String>)>;

pub fn cover_of(graph: &Graph) -> Cover {
    let text = |name: &[u8]| String::from_utf8_lossy(name).into_owned();
    let elements = |set| {
        Question::default()
            .covered_by(graph, set)
            .into_iter()
            .map(|e| text(&graph.element_name(e)))
            .collect()
    };
    (0..graph.vertex_count() as u32)
        .map(|set| (text(&graph.name(set)), (graph.cost(&[set]).to_string(), elements(set))))
        .collect()
}

/// A setting, and the input that it is for.
type Step = (Input, Advice);

/// The settings of each choice of a refusal.
fn advice(error: &Error) -> Vec<Vec<Step>> {
    let steps = |settings: &[Advice]| {
        settings.iter().map(|advice| (error.input(), advice.clone())).collect()
    };
    error.choices().iter().map(|choice| steps(&choice.settings)).collect()
}

pub fn apply(reader: Reader, advice: &Advice) -> Reader {
    let column = |argument: &Argument| match argument {
        Argument::Column(number, _) => Column::Number(*number),
        Argument::Line(line) => Column::Number(*line as usize),
        Argument::Name(text) | Argument::Text(text) => Column::Title(text.clone()),
        _ => Column::Title(argument.to_string()),
    };
    let columns: Vec<_> = advice.arguments.iter().map(column).collect();
    let is_on = advice.arguments == [Argument::Switch(true)];
    match (advice.setting, &columns[..]) {
        (Setting::HeaderRow, _) => reader.header_row(is_on),
        (Setting::RowNames, _) => reader.row_names(is_on),
        (Setting::Comments, _) => reader.comments(is_on),
        (Setting::SkipColumns, _) => reader.skip_columns(columns),
        (Setting::KeepColumns, _) => reader.keep_columns(columns),
        (Setting::SkipRows, _) => reader.skip_rows(columns),
        (Setting::KeepRows, _) => reader.keep_rows(columns),
        (Setting::Format, [Column::Title(name)]) => reader.format(name.parse().unwrap()),
        (Setting::Split, [Column::Title(sign)]) => reader.split(sign),
        (Setting::Value, [column]) => reader.value(column.clone()),
        (Setting::Columns, [first, second]) => reader.columns(first.clone(), second.clone()),
        (Setting::CostColumns, [name, cost]) => reader.cost_columns(name.clone(), cost.clone()),
        _ => reader,
    }
}

/// How many settings it takes until `read` gives `wanted`, if each is named by the refusal before it.
/// Without any, the reading must be right or a refusal.
fn settle(
    read: &dyn Fn(&[Step]) -> Result<Cover, Error>,
    settings: &[Step],
    wanted: &Cover,
) -> Option<usize> {
    match read(settings) {
        Ok(cover) => (cover == *wanted).then_some(settings.len()),
        Err(_) if settings.len() > 6 => None,
        Err(error) => advice(&error)
            .into_iter()
            .filter(|named| !settings.contains(&named[0]))
            .find_map(|named| settle(read, &[settings, &named].concat(), wanted)),
    }
}

struct Sheet {
    rows: Vec<Vec<String>>,
    format: Format,
    is_transposed: bool,
    has_costs: bool,
}

fn strings(cells: &[&str]) -> Vec<String> {
    cells.iter().map(|cell| cell.to_string()).collect()
}

fn pick<'a>(items: &[&'a str], rng: &mut Rng) -> &'a str {
    items[rng.below(items.len())]
}

fn names(count: usize, prefix: &str, rng: &mut Rng) -> Vec<String> {
    let style = rng.below(7);
    let name = |index: usize| match style {
        0 => (index + 1).to_string(),
        1 => (100 * prefix.len() + 7 * index + index * index).to_string(),
        2 if index == 1 => format!("#{}", 40 + prefix.len()),
        3 => format!("{prefix} {}", index + 11),
        _ => format!("{prefix}{index}"),
    };
    (0..count).map(name).collect()
}

/// No set holds everything, and no element is in all sets.
fn random_cover(rng: &mut Rng) -> (Cover, Vec<String>) {
    let (sets, elements) = (names(4 + rng.below(4), "S", rng), names(7 + rng.below(3), "el", rng));
    let holds = |set: usize, element: usize, rng: &mut Rng| {
        let (own, next) = (element % sets.len(), (element + 1) % sets.len());
        set == own || (set != next && set != element + 1 && rng.below(3) == 0)
    };
    let mut set = |index: usize| {
        let cost = format!("{}{}", 2 + rng.below(90), pick(&["", ".5", ".25"], rng));
        let held = (0..elements.len()).filter(|&element| holds(index, element, rng));
        (sets[index].clone(), (cost, held.map(|element| elements[element].clone()).collect()))
    };
    ((0..sets.len()).map(&mut set).collect(), elements)
}

fn matrix(cover: &Cover, elements: &[String], rng: &mut Rng) -> Sheet {
    let (is_transposed, has_costs, spelling) = (rng.below(2) == 0, rng.below(2) == 0, rng.below(4));
    let mut values: Vec<Vec<usize>> = elements
        .iter()
        .map(|element| {
            cover.values().map(|(_, held)| usize::from(held.contains(element))).collect()
        })
        .collect();
    let (mut across, mut down): (Vec<_>, _) = (cover.keys().cloned().collect(), elements.to_vec());
    if is_transposed {
        values = (0..across.len()).map(|set| values.iter().map(|row| row[set]).collect()).collect();
        std::mem::swap(&mut across, &mut down);
    }
    let spelled = |&bit: &usize| {
        [["0", "1"], ["False", "True"], ["", "1.0"], ["", "x"]][spelling][bit].to_string()
    };
    let mut rows = vec![[strings(&[pick(&["", "id", "wer"], rng)]), across.clone()].concat()];
    rows.extend(
        down.iter()
            .zip(&values)
            .map(|(name, row)| [name.clone()].into_iter().chain(row.iter().map(spelled)).collect()),
    );
    let count = down.len();
    if rng.below(3) == 0 {
        let sums =
            (0..across.len()).map(|at| values.iter().map(|row| row[at]).sum::<usize>().to_string());
        rows.push([pick(&["Total", "All"], rng).into()].into_iter().chain(sums).collect());
    }
    let costs: Vec<String> = cover.values().map(|(cost, _)| cost.clone()).collect();
    if has_costs && !is_transposed {
        rows.push([strings(&["cost"]), costs.clone()].concat());
    }
    let mut add = |at: usize, title: &str, cell: &mut dyn FnMut(usize) -> String| {
        for (index, row) in rows.iter_mut().enumerate() {
            row.insert(
                at.min(row.len()),
                match index {
                    0 => title.into(),
                    _ if index <= count => cell(index - 1),
                    _ => String::new(),
                },
            );
        }
    };
    if rng.below(3) == 0 {
        add(99, pick(&["Total", "Sum", "zus"], rng), &mut |row| {
            values[row].iter().sum::<usize>().to_string()
        });
    }
    if rng.below(3) == 0 {
        add([1, 99][rng.below(2)], pick(&["Population", "Einw"], rng), &mut |row| {
            (500 + row * 7919 % 400).to_string()
        });
    }
    if rng.below(3) == 0 {
        add(99, "group", &mut |row| ["north", "south"][row % 2].into());
    }
    if has_costs && is_transposed {
        add(1, "cost", &mut |row| costs[row].clone());
    }
    Sheet { rows, format: Format::Incidence, is_transposed, has_costs }
}

fn pairs(cover: &Cover, elements: &[String], rng: &mut Rng) -> Sheet {
    let (kind, has_costs, has_counter, has_note) =
        (rng.below(4), rng.below(2) == 0, rng.below(3) == 0, rng.below(3) == 0);
    let titles =
        [["set", "element"], ["site", "customer"], ["test", "was"], ["wer", "was"]][rng.below(4)];
    let (mut rows, truth) = (vec![strings(&titles)], [["0", "1"], ["FALSE", "TRUE"]][rng.below(2)]);
    rows[0].extend(
        (kind == 1)
            .then(|| pick(&["value", "ok"], rng).into())
            .into_iter()
            .chain(has_costs.then(|| "cost".into())),
    );
    for (set, (cost, held)) in cover {
        let listed: Vec<_> = held.iter().cloned().collect();
        let cells: Vec<Vec<String>> = match kind {
            0 => listed.into_iter().map(|element| vec![element]).collect(),
            1 => elements
                .iter()
                .map(|element| strings(&[element, truth[usize::from(held.contains(element))]]))
                .collect(),
            2 => vec![vec![listed.join(", ")]],
            _ => vec![vec![format!("['{}']", listed.join("', '"))]],
        };
        rows.extend(cells.into_iter().map(|cells| {
            [vec![set.clone()], cells, Vec::from_iter(has_costs.then(|| cost.clone()))].concat()
        }));
    }
    let count = rows.len() - 1;
    for (index, row) in rows.iter_mut().enumerate() {
        row.extend((has_note && titles[1] != "was").then(|| {
            if index == 0 { "remark".into() } else { format!("seen {} times", index % 5) }
        }));
        if has_counter {
            row.insert(0, index.checked_sub(1).map_or(String::new(), |index| index.to_string()));
        }
    }
    if kind == 0 && !has_counter && rng.below(3) == 0 {
        rows.push(strings(&["Total", &count.to_string()]));
    }
    Sheet { rows, format: Format::SetElement, is_transposed: false, has_costs }
}

fn lists(cover: &Cover, rng: &mut Rng) -> Sheet {
    let format = [Format::Sets, Format::Gmt][rng.below(2)];
    let has_costs = format == Format::Sets && rng.below(2) == 0;
    let mut rows = Vec::from_iter(has_costs.then(|| strings(&["set", "cost", "elements"])));
    for (set, (cost, held)) in cover {
        let second = (format == Format::Gmt)
            .then(|| "see the note".into())
            .or(has_costs.then(|| cost.clone()));
        rows.push([set.clone()].into_iter().chain(second).chain(held.iter().cloned()).collect());
    }
    Sheet { rows, format, is_transposed: false, has_costs }
}

fn cost_rows(cover: &Cover, rng: &mut Rng) -> Vec<Vec<String>> {
    let titles = [
        pick(&["name", "site_id", "wer"], rng),
        pick(&["cost", "fixed_cost", "price"], rng),
        "weight",
        pick(&["", "FID", "id"], rng),
    ];
    let mut order = vec![0, 1];
    order.rotate_left(rng.below(2));
    order.extend((rng.below(3) == 0).then_some(2));
    order.splice(..0, (rng.below(2) == 0).then_some(3));
    let mut sets: Vec<_> = cover.iter().collect();
    sets.rotate_left(1);
    let rows = (1..).zip(sets).map(|(number, (set, (cost, _)))| {
        strings(&[set, cost, &format!("{number}.5"), &number.to_string()])
    });
    [strings(&titles)]
        .into_iter()
        .chain(rows)
        .map(|row| order.iter().map(|&at| row[at].clone()).collect())
        .collect()
}

/// As text or as a workbook, perhaps under a caption or a comment.
fn saved(mut rows: Vec<Vec<String>>, has_titles: bool, is_gmt: bool, rng: &mut Rng) -> Vec<u8> {
    match rng.below(5) {
        0 if has_titles => drop(rows.splice(..0, [strings(&["Coverage by site"]), Vec::new()])),
        1 => rows.insert(0, strings(&["# saved on a Monday"])),
        _ => {}
    }
    let separator = if is_gmt { "\t" } else { pick(&[",", ";", "\t", "xlsx"], rng) };
    if separator == "xlsx" {
        return workbook(&[("Data", &rows), ("Empty", &[])]);
    }
    let quoted =
        |cell: &String| if cell.contains(separator) { format!("\"{cell}\"") } else { cell.clone() };
    rows.iter()
        .map(|row| row.iter().map(quoted).collect::<Vec<_>>().join(separator) + "\n")
        .collect::<String>()
        .into()
}

#[test]
fn random_set_covers_are_read_rightly_in_every_layout_or_after_the_advice() {
    let (mut counts, mut faults) = ([0; 2], Vec::new());
    for seed in 0..3000 {
        let rng = &mut Rng(seed);
        let (cover, elements) = random_cover(rng);
        let sheet = match seed % 5 {
            0 | 1 => matrix(&cover, &elements, rng),
            2 | 3 => pairs(&cover, &elements, rng),
            _ => lists(&cover, rng),
        };
        let (has_titles, cost_rows) = (sheet.has_costs || seed % 5 < 4, cost_rows(&cover, rng));
        let shown = format!(
            "seed {seed}\n{}\n{}",
            sheet.rows.iter().map(|row| row.join("|") + "\n").collect::<String>(),
            cost_rows.iter().map(|row| row.join("|") + "\n").collect::<String>()
        );
        let (table, costs) = (
            saved(sheet.rows, has_titles, sheet.format == Format::Gmt, rng),
            saved(cost_rows, true, false, rng),
        );
        let read = |steps: &[Step]| {
            let with = |reader: Reader, input: Input| {
                let own = steps.iter().filter(|(own, _)| *own == input);
                own.fold(reader, |reader, (_, advice)| apply(reader, advice))
            };
            let mut reader = with(Reader::new().format(sheet.format), Input::Main);
            reader = if sheet.is_transposed { reader.transpose() } else { reader };
            let builder = match sheet.has_costs {
                true => ProblemBuilder::from_file(reader.own_costs(), &table[..]),
                false => ProblemBuilder::from_file(reader, &table[..]).file(
                    Input::Costs,
                    with(Reader::new(), Input::Costs),
                    &costs[..],
                ),
            };
            builder.build().map(|problem| cover_of(problem.graph()))
        };
        match settle(&read, &[], &cover) {
            Some(steps) => counts[usize::from(steps > 0)] += 1,
            None => {
                let first = read(&[]).err().map(|error| advice(&error)).unwrap_or_default();
                let stray =
                    |found: Cover| found.into_iter().find(|(set, own)| cover.get(set) != Some(own));
                let outcomes: Vec<_> = [&[][..]]
                    .into_iter()
                    .chain(first.iter().map(Vec::as_slice))
                    .map(|settings| read(settings).map(stray).map_err(|error| error.to_string()))
                    .collect();
                faults.push(format!("{shown}{outcomes:?}"))
            }
        }
    }
    assert!(
        faults.is_empty(),
        "{} faults:\n{}",
        faults.len(),
        faults[..faults.len().min(12)].join("\n\n")
    );
    assert!(counts[0] > 1000 && counts[1] > 500, "{counts:?}");
}

#[test]
fn hyperedges_may_stand_under_their_counts() {
    for (text, facts) in [
        ("5 3\n1 2 3\n1 2 4\n2 3 4\n", [5, 3]),
        ("3 5\n1 2 3\n1 2 4\n2 3 4\n", [5, 3]),
        ("4 2\n0 1 2\n0 1 3\n", [4, 2]),
        ("5 9\n1 2 3\n1 5\n", [5, 3]),
        ("a,b\nb\nc,a,d\n", [4, 3]),
    ] {
        let graph = built(open(Reader::new().format(Format::Hyperedges), text)).expect(text);
        assert_eq!([graph.vertex_count(), graph.edge_count()], facts, "{text}");
    }
    run(&["--format", "hyperedges"], "4 9\n1 2 3\n1 2 4\n2 3 4\n").assert_fails(2, "cut off");
    let file = "tests/cases/count-then-elements.in";
    run(&[file, "--format", "hyperedges"], "").assert_fails(2, "--skip-columns 1");
    let shown =
        run(&["inspect", file, "--format", "hyperedges", "--skip-columns", "1", "--transpose"], "")
            .answer();
    assert!(shown.contains("6 sets, 7 elements\n  1 covers 1, 2, 3, 4\n"), "{shown}");
}

#[test]
fn every_layout_of_a_set_cover_can_be_transposed() {
    for (format, text) in [
        ("hs", "p hs 2 3\n1\n1 2\n2\n"),
        ("scp", "3 2\n1 1\n1 1\n2 1 2\n1 2\n"),
        ("hyperedges", "1\n1 2\n2\n"),
        ("incidence", "1 0\n1 1\n0 1\n"),
        ("sets", "a: 1 2\nb: 2 3\n"),
        ("set-element", "a,1\na,2\nb,2\nb,3\n"),
    ] {
        assert_eq!(
            run(&["--format", format, "--transpose", "--unit-costs"], text).answer(),
            "1\n2\n",
            "{format}"
        );
    }
    run(&["--transpose"], "a b\n").assert_fails(2, "is for set cover");
}

#[test]
fn inspect_progress_and_the_report_name_the_columns_of_every_table() {
    let scratch = Scratch::new();
    scratch.file("t.csv", "Coverage\n\nitem,Population,A,B,Total\np,812,1,0,1\nq,77,1,1,2\n");
    scratch.file("c.csv", ",name,cost\n0,A,2.5\n1,B,1\n");
    let (folder, args) = (
        scratch.path(""),
        ["t.csv", "--format", "incidence", "--costs", "c.csv", "--skip-columns", "Population"],
    );
    let ended = run_in(&folder, &[&["inspect"], &args[..]].concat());
    assert_eq!(
        ended.stderr,
        "domset: t.csv: warning: the column 'Total' holds the sums of the others, and is left out\n"
    );
    assert_eq!(
        ended.answer().lines().map(str::trim).collect::<Vec<_>>(),
        [
            "t.csv: format incidence",
            "column 1 \"item\": names",
            "column 2 \"Population\": unused",
            "column 3 \"A\": entries",
            "column 4 \"B\": entries",
            "column 5 \"Total\": sums",
            "line 1: caption",
            "line 2: empty",
            "line 3: titles",
            "c.csv: --costs",
            "column 1: counter",
            "column 2 \"name\": names",
            "column 3 \"cost\": cost",
            "line 1: titles",
            "2 sets, 2 elements, total cost 3.5",
            "A (cost 2.5) covers p, q",
            "B (cost 1) covers q",
        ]
    );
    let ended = run_in(&folder, &[&args[..], &["-v", "--report", "r"]].concat());
    assert!(
        ended.stderr.contains("c.csv: column 1: counter; column 2 \"name\": names"),
        "{}",
        ended.stderr
    );
    let tables: Value = parse(&scratch.path("r"))["tables"].clone();
    assert_eq!(tables[1]["columns"][2], json!({"number": 3, "title": "cost", "role": "cost"}));
}

#[test]
fn a_file_named_like_a_later_command_is_solved_and_no_hint_overwrites_a_file() {
    let scratch = Scratch::new();
    let folder = scratch.path("");
    ["inspect", "a.gr", "b.gr"]
        .into_iter()
        .for_each(|name| _ = scratch.file(name, "p ds 3 2\n1 2\n2 3\n"));
    assert_eq!(run_in(&folder, &["inspect", "-t", "5"]).answer(), "1\n2\n");
    assert!(run_in(&folder, &["inspect", "inspect"]).answer().contains("3 vertices"));
    for (args, has_hint) in
        [(["a.gr", "b.gr"], false), (["solve", "a.gr"], false), (["a.gr", "new.sol"], true)]
    {
        let ended = run_in(&folder, &args);
        assert_eq!(
            (ended.status, ended.stderr.contains(" -o ")),
            (Some(2), has_hint),
            "{}",
            ended.stderr
        );
    }
}

#[test]
fn several_sheets_with_data_need_a_choice_for_each_file() {
    let scratch = Scratch::new();
    let links = [strings(&["from", "to"]), strings(&["a", "b"]), strings(&["b", "c"])];
    let costs = [
        strings(&["name", "cost"]),
        strings(&["a", "1"]),
        strings(&["b", "5"]),
        strings(&["c", "0.1"]),
    ];
    let book = scratch.file("b.xlsx", workbook(&[("Links", &links), ("Costs", &costs)]));
    run(&[&book], "")
        .assert_fails(2, "'Links', 'Costs' all have data. Add one of:\n  --sheet Links");
    run(&[&book, "--sheet", "Links", "--costs", &book], "").assert_fails(2, "--sheet costs=Costs");
    assert_eq!(
        run(&[&book, "--sheet", "links", "--costs", &book, "--sheet", "costs=Costs"], "").answer(),
        "2\na\nc\n"
    );
    assert_eq!(run(&["--costs", &book, "--sheet", "Costs"], "a b\nb c\n").answer(), "2\na\nc\n");
    run(&["--sheet", "Costs"], "a b\n").assert_fails(2, "is for workbooks");
}

#[test]
fn floating_point_costs_are_rounded_as_little_as_possible_with_one_warning() {
    let graph = read_graph("a b\nb c\n".as_bytes()).unwrap();
    for (text, costs, warnings) in [
        ("a 0.30000000000000004\nb 123.45678901234567\nc 1e-30\n", "0.3 123.45678901234567 0", 1),
        ("a 1.000000000000000056e-01\nb 5\nc 2.000000000000000111e-01\n", "0.1 5 0.2", 1),
        ("a 0.30000000000000004\nb 1\nc 2\n", "0.30000000000000004 1 2", 0),
        ("a\t1,250.5\nb\t1,200\nc\t3\n", "1250.5 1200 3", 0),
        ("a 1.125\nb 2\nc 3\n", "1.125 2 3", 0),
    ] {
        let problem = beside(&graph, Input::Costs, text).expect(text);
        let graph = problem.graph();
        assert_eq!(
            (
                &*[0, 1, 2].map(|v| graph.cost(&[v]).to_string()).join(" "),
                problem.diagnostics().len()
            ),
            (costs, warnings)
        );
    }
    let builder = ProblemBuilder::from_graph(graph.clone());
    let priced = builder.file(
        Input::Costs,
        Reader::new().decimal_mark(','),
        "a 1.200\nb 0,5\nc 3\n".as_bytes(),
    );
    assert_eq!(built(priced).unwrap().cost(&[0, 1]).to_string(), "1200.5");
    assert!(beside(&graph, Input::Costs, "a 1e-30\nb 2e-30\nc 0\n").is_err());
}

#[test]
fn a_list_or_a_node_table_adds_vertices() {
    let scratch = Scratch::new();
    for text in [
        "Ada\nBo\nDi\n",
        "Id,Label\nAda,x\nDi,y\n",
        ",name,age\n0,Di,31\n1,Ada,45\n",
        "node\nDi\nDi\n",
    ] {
        assert_eq!(
            run(&["--vertices", &scratch.file("v", text)], "Ada Bo\nBo Cy\n").answer(),
            "2\nBo\nDi\n",
            "{text}"
        );
    }
    let both = scratch.file("v", "left,right\n1,3\n2,1\n3,2\n9,8\n");
    run(&["--vertices", &both], "1 2\n2 3\n").assert_fails(2, "--skip-columns vertices=right");
    assert_eq!(
        run(&["--vertices", &both, "--vertex-column", "right"], "p ds 3 2\n1 2\n2 3\n").answer(),
        "2\n2\n8\n"
    );
}

#[test]
fn an_empty_list_of_targets_is_warned_of() {
    let scratch = Scratch::new();
    let ended = run(&["--targets", &scratch.file("t", "\n")], "a b\n");
    assert!(ended.stderr.contains("nothing has to be covered") && ended.stdout == "0\n");
}
