//! Seeded graphs, scratch folders, and the binary under a hang guard.

use std::collections::BTreeSet;
use std::fs;
use std::io::{Cursor, Read, Write};

use std::process::{Child, Command, Stdio};

use std::thread;
use std::time::{Duration, Instant};

use domset::{Error, Graph, Input, Options, Problem, ProblemBuilder, Question, Reader};

const HANG_GUARD: Duration = Duration::from_secs(120);

pub struct Rng(pub u64);

impl Rng {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        ((self.0 >> 33) % bound as u64) as usize
    }
}

/// A graph as the tests know it, apart from the library.
#[derive(Clone)]
pub struct Plain {
    pub vertices: usize,
    pub edges: Vec<(usize, usize)>,
}

impl Plain {
    pub fn random(vertices: usize, tries: usize, rng: &mut Rng) -> Self {
        let ends = (0..tries).map(|_| (rng.below(vertices), rng.below(vertices)));
        let edges: BTreeSet<_> =
            ends.filter(|(u, v)| u != v).map(|(u, v)| (u.min(v), u.max(v))).collect();
        Self { vertices, edges: edges.into_iter().collect() }
    }

    /// A graph that no run proves optimal.
    pub fn hard(vertices: usize) -> Self {
        Self::random(vertices, 4 * vertices, &mut Rng(7))
    }

    pub fn graph(&self) -> Graph {
        Graph::from_edges(self.vertices, self.edges.iter().map(|&(u, v)| (u as u32, v as u32)))
            .unwrap()
    }

    pub fn dominates(&self, set: impl IntoIterator<Item = usize>) -> bool {
        let mut chosen = vec![false; self.vertices];
        if set.into_iter().any(|vertex| std::mem::replace(&mut chosen[vertex], true)) {
            return false;
        }
        let mut dominated = chosen.clone();
        for &(u, v) in &self.edges {
            dominated[u] |= chosen[v];
            dominated[v] |= chosen[u];
        }
        !dominated.contains(&false)
    }

    /// Checks the text of an answer, and gives its size.
    pub fn check(&self, answer: &str) -> usize {
        assert!(answer.ends_with('\n'), "the answer is torn");
        let numbers: Vec<usize> = answer.lines().map(|line| line.parse().unwrap()).collect();
        assert_eq!(numbers[0], numbers.len() - 1);
        assert!(self.dominates(numbers[1..].iter().map(|vertex| vertex - 1)));
        numbers[0]
    }
}

pub fn open<'a>(reader: Reader, input: impl AsRef<[u8]>) -> ProblemBuilder<'a> {
    ProblemBuilder::from_file(reader, Cursor::new(input.as_ref().to_vec()))
}

pub fn built(builder: ProblemBuilder) -> Result<Graph, Error> {
    builder.build().map(Problem::into_graph)
}

/// With the defaults.
pub fn read_graph(source: impl Read) -> Result<Graph, Error> {
    built(ProblemBuilder::from_file(Reader::new(), source))
}

/// Also gives the warnings.
pub fn read(reader: Reader, input: impl AsRef<[u8]>) -> (Result<Graph, Error>, Vec<String>) {
    let mut warnings = Vec::new();
    let graph =
        built(open(reader, input).on_diagnostic(|warning| warnings.push(warning.to_string())));
    (graph, warnings)
}

/// A problem of `graph` and a file beside it.
pub fn beside(graph: &Graph, input: Input, text: impl AsRef<[u8]>) -> Result<Problem, Error> {
    ProblemBuilder::from_graph(graph.clone()).file(input, Reader::new(), text.as_ref()).build()
}

pub fn skipping() -> Question {
    Question::default().with_skip_unreachable(true)
}

pub fn names(graph: &Graph, vertices: impl IntoIterator<Item = u32>) -> Vec<String> {
    vertices.into_iter().map(|v| String::from_utf8_lossy(&graph.name(v)).into_owned()).collect()
}

pub fn all_names(graph: &Graph) -> Vec<String> {
    names(graph, 0..graph.vertex_count() as u32)
}

/// Vertices, edges and optimum.
pub fn facts(graph: &Graph) -> [usize; 3] {
    let solution = domset::solve(graph, &Options::default());
    assert!(solution.is_optimal());
    [graph.vertex_count(), graph.edge_count(), solution.vertices.len()]
}

/// Options without a time limit, so that a run ends at the same point however slow the machine is.
pub fn limited(work: u64, seed: u64) -> Options {
    let mut options = Options::default().with_work_limit(work).with_seed(seed);
    options.time_limit = None;
    options
}

/// The rows of a table in the repository, without its header.
pub fn table(path: &str) -> Vec<Vec<String>> {
    let text = fs::read_to_string(path).unwrap();
    text.lines().skip(1).map(|row| row.split('\t').map(String::from).collect()).collect()
}

pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap())
    }

    pub fn path(&self, name: &str) -> String {
        self.0.path().join(name).to_str().unwrap().to_owned()
    }

    pub fn file(&self, name: &str, content: impl AsRef<[u8]>) -> String {
        fs::write(self.path(name), content).unwrap();
        self.path(name)
    }

    pub fn count(&self) -> usize {
        fs::read_dir(&self.0).unwrap().count()
    }
}

/// A build for another processor names a script here that starts its emulator.
pub const BINARY: &str = match option_env!("DOMSET_TEST_BINARY") {
    Some(script) => script,
    None => env!("CARGO_BIN_EXE_domset"),
};

#[derive(Debug)]
pub struct Ended {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Ended {
    #[track_caller]
    pub fn answer(self) -> String {
        assert_eq!(self.status, Some(0), "{}", self.stderr);
        self.stdout
    }

    /// One refusal on stderr that holds `cause`, and nothing on stdout.
    #[track_caller]
    pub fn assert_fails(&self, status: i32, cause: &str) {
        assert_eq!((self.status, &*self.stdout), (Some(status), ""), "{}", self.stderr);
        assert!(
            self.stderr.starts_with("domset: ") && self.stderr.contains(cause),
            "{}",
            self.stderr
        );
        let is_detail = |line: &str| {
            line.starts_with("  ") || line == "The table starts:" || line.ends_with(" unchanged")
        };
        assert!(self.stderr.lines().skip(1).all(is_detail), "{}", self.stderr);
    }
}

pub fn spawn_program(program: &str, args: &[&str]) -> Child {
    let mut command = Command::new(program);
    command.args(args).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command.spawn().unwrap()
}

pub fn spawn(args: &[&str]) -> Child {
    spawn_program(BINARY, args)
}

pub fn wait_until(mut condition: impl FnMut() -> bool) -> bool {
    let start = Instant::now();
    while !condition() {
        if start.elapsed() > HANG_GUARD {
            return false;
        }
        thread::sleep(Duration::from_millis(2));
    }
    true
}

/// Waits for the end. A piped stdin stays open.
pub fn finish(mut child: Child) -> Ended {
    fn drain(pipe: Option<impl Read + Send + 'static>) -> thread::JoinHandle<String> {
        thread::spawn(move || {
            let mut bytes = Vec::new();
            pipe.into_iter().for_each(|mut pipe| drop(pipe.read_to_end(&mut bytes)));
            String::from_utf8_lossy(&bytes).into_owned()
        })
    }
    let (stdout, stderr) = (drain(child.stdout.take()), drain(child.stderr.take()));
    let has_ended = wait_until(|| child.try_wait().unwrap().is_some());
    let _ = child.kill();
    let status = child.wait().unwrap().code();
    assert!(has_ended, "the binary hangs");
    Ended { status, stdout: stdout.join().unwrap(), stderr: stderr.join().unwrap() }
}

pub fn feed(mut child: Child, input: impl AsRef<[u8]>) -> Child {
    // The binary may refuse its arguments before it reads.
    let _ = child.stdin.take().unwrap().write_all(input.as_ref());
    child
}

pub fn run(args: &[&str], input: impl AsRef<[u8]>) -> Ended {
    finish(feed(spawn(args), input))
}

pub fn run_in(folder: &str, args: &[&str]) -> Ended {
    let mut command = Command::new(BINARY);
    command.current_dir(folder).args(args).stdin(Stdio::null());
    finish(command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap())
}

/// Runs the command with these files at hand. A word that is the name of one, or starts with `out.`, becomes a path.
pub fn with_files(scratch: &Scratch, files: &[(&str, &str)], words: &str) -> Ended {
    files.iter().for_each(|(name, text)| drop(scratch.file(name, text)));
    let is_file =
        |word: &str| word.starts_with("out.") || files.iter().any(|(name, _)| *name == word);
    let words: Vec<String> = words
        .split(' ')
        .map(|word| if is_file(word) { scratch.path(word) } else { word.into() })
        .collect();
    run(&words.iter().map(String::as_str).collect::<Vec<_>>(), "")
}
