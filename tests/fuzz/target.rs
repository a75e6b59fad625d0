//! What the fuzzer tries. The first bytes of an input choose its role and the settings, and the rest is a file.
//! No reader may panic, an error is one line, and what is accepted can be solved, checked and written.

use domset::{
    Column, Error, Format, Input, Options, Problem, ProblemBuilder, Question, Reader, TableFormat,
};

/// The bytes for the role, the question, the format, the threshold and the reader.
pub const CHOICES: usize = 5;

/// The files that go with the one that is tried.
const PLACES: &str =
    "name,lat,lon,people\na,50,9,3\nb,50.001,9,1\nc,50.002,9.001,4\n1,50,9.002,0\n";
const SITES: &str = "name,lat,lon\nNorth,50.002,9\nSouth,50,9\n2,50.001,9.001\n";

const PIECES: &[&str] = &[
    "\n",
    "\r",
    " ",
    "\t",
    "\0",
    "\"",
    ",",
    ";",
    "#",
    "%",
    "[",
    "]",
    "(",
    ")",
    "{",
    "}",
    "<",
    ">",
    "&",
    "-",
    "0",
    "c",
    ":",
    "null",
    "p ds 1 1\n",
    "\u{feff}",
    "é",
    "4294967296",
    "99999999999999999999",
    "1e308",
    "-1e308",
    "1e-320",
    "nan",
    "inf",
    "EMPTY",
];

/// `below` draws a number below its argument.
pub fn damage(bytes: &mut Vec<u8>, below: &mut dyn FnMut(usize) -> usize) {
    // Half of all damage goes to the start, where the headers are.
    let reach = if below(2) == 0 { bytes.len() } else { bytes.len().min(60) };
    let at = below(reach + 1);
    let end = bytes.len().min(at + below(12));
    match below(5) {
        0 => bytes.truncate(at),
        1 => drop(bytes.drain(at..end)),
        2 => drop(bytes.splice(at..bytes.len().min(at + 1), [below(256) as u8])),
        3 => drop(bytes.splice(at..at, bytes[at..end].to_vec())),
        _ => drop(bytes.splice(at..at, PIECES[below(PIECES.len())].bytes())),
    }
}

/// A header with a valid but huge count would only test the machine's memory.
pub fn has_huge_count(bytes: &[u8]) -> bool {
    let numbers = bytes.split(|byte| !byte.is_ascii_digit());
    numbers
        .filter_map(|digits| str::from_utf8(digits).ok()?.parse::<u64>().ok())
        .any(|count| (100_000..=domset::Graph::MAX_VERTICES).contains(&count))
}

fn question(choice: u8) -> Question {
    let question = Question::default()
        .with_skip_unreachable(choice & 1 == 1)
        .with_then_distance(choice & 6 == 6);
    match choice / 8 % 8 {
        0 => question.with_budget(2),
        1 => question.with_cover(60),
        2 => question.with_times(2),
        _ => question,
    }
}

fn reader(format: u8, setting: u8) -> Reader {
    let reader = Reader::new();
    let format = Format::all().nth(usize::from(format) % (3 * Format::all().count()));
    let reader = format.into_iter().fold(reader, Reader::format);
    match setting % 24 {
        0 => reader.keep_zeros(),
        1 => reader.transpose(),
        2 => reader.own_costs(),
        3 => reader.weight_attribute("people"),
        4 => reader.split(","),
        5 => reader.columns(Column::Number(2), Column::Number(3)),
        6 => reader.value(Column::Title("length".into())),
        7 => reader.header_row(setting > 127),
        8 => reader.row_names(setting > 127),
        9 => reader.decimal_mark(','),
        10 => reader.names("name"),
        11 => reader.skip_columns([Column::Number(1)]),
        _ => reader,
    }
}

fn build(
    [role, asked, format, threshold, setting]: [u8; CHOICES],
    file: &[u8],
) -> Result<Problem, Error> {
    let input = Input::FURTHER.get(usize::from(role) % (2 * Input::FURTHER.len())).copied();
    let builder = match input {
        None if setting > 191 => {
            ProblemBuilder::from_file(reader(format, setting), file).directed()
        }
        None => ProblemBuilder::from_file(reader(format, setting), file),
        Some(input) => {
            let builder = ProblemBuilder::from_file(Reader::new(), PLACES.as_bytes());
            let builder = builder.file(input, reader(u8::MAX, setting), file);
            let has_sites = input != Input::Sites && role > 127;
            if has_sites {
                builder.file(Input::Sites, Reader::new(), SITES.as_bytes())
            } else {
                builder
            }
        }
    };
    let question = question(asked);
    let builder = match threshold % 6 {
        0 => builder.question(question).radius("2km".parse()?),
        1 | 2 => builder.question(question).radius("9".parse()?),
        3 => builder.question(question.with_least_radius(true).with_budget(2)),
        4 if threshold > 127 => builder.question(question).at_least(1.0),
        _ => builder.question(question),
    };
    builder.build()
}

fn solve_and_write(problem: &Problem) -> Result<(), Error> {
    let (graph, question) = (problem.graph(), problem.question());
    assert!(!problem.describe().to_string().contains(['\n', '\r']));
    if graph.vertex_count().max(graph.element_count()) > 300 {
        return Ok(());
    }
    let solution = question.solve(graph, &Options::default().with_work_limit(20_000))?;
    assert_eq!(solution.fault, None);
    let chosen = &solution.vertices;
    assert!(question.verify(graph, chosen).is_ok() || question.least_radius);

    let mut text = Vec::new();
    domset::write_names(graph, chosen, &mut text)?;
    assert_eq!(&domset::read_names(graph, &text[..])?.vertices, chosen);
    text.clear();
    question.write_summary_as(TableFormat::GeoJson, graph, chosen, &mut text)?;
    serde_json::from_slice::<serde_json::Value>(&text).expect("the summary is JSON");
    question.write_assignment_as(TableFormat::Csv, graph, chosen, std::io::sink())?;
    let map = question.draw_map(graph, chosen, &question.describe_reach(graph, chosen));
    assert!(map.is_none_or(|map| !map.contains("\"NaN") && !map.contains("MNaN")));
    Ok(question.program(graph)?.write_lp(std::io::sink())?)
}

/// Returns whether the file was accepted.
///
/// # Panics
/// For a finding.
pub fn run(input: &[u8]) -> bool {
    let Some((&choices, file)) = input.split_first_chunk::<CHOICES>() else { return false };
    // Coordinates have many digits, and no file of places has a count.
    let has_coordinates =
        file.windows(3).any(|own| [b"lat", b"POI", b"Fea"].contains(&own.try_into().unwrap()));
    if has_huge_count(file)
        && !(has_coordinates
            && choices[2] as usize % (3 * Format::all().count()) >= Format::all().count())
    {
        return false;
    }
    let outcome = match choices[0] {
        u8::MAX => Question::default().solve_each(
            file,
            choices[1] > 127,
            &Options::default().with_work_limit(20_000),
            |_| {},
        ),
        _ => build(choices, file).and_then(|problem| solve_and_write(&problem)),
    };
    outcome
        .inspect_err(|error| {
            assert!(!error.cause().is_empty() && !error.cause().contains(['\n', '\r']))
        })
        .is_ok()
}
