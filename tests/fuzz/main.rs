//! A fuzzer for the readers. It keeps each input that reaches new code, if it is built with the compiler's coverage
//! counters; `CONTRIBUTING.md` has the command. It needs no C and no nightly Rust.
//!
//!     fuzz SECONDS FILE...     starts from these files, and writes its findings to target/fuzz/
//!     fuzz FINDING             runs one again

mod target;

use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};
use std::panic::catch_unwind;
use std::sync::Mutex;
use std::time::{Duration, Instant};
use std::{env, fs, process, thread};

use target::CHOICES;

const FOLDER: &str = "target/fuzz";
const LONGEST_INPUT: usize = 4096;
const HANG: Duration = Duration::from_secs(20);
/// Each file starts with so many random choices of role and settings.
const STARTS: usize = 200;

/// The first address and the number of the counters of each part of the program.
static COUNTERS: Mutex<Vec<(usize, usize)>> = Mutex::new(Vec::new());
/// The input that is running, and since when.
static RUNNING: Mutex<Option<(Instant, Vec<u8>)>> = Mutex::new(None);
/// Where the last panic was raised.
static LAST_PANIC: Mutex<String> = Mutex::new(String::new());

/// Instrumented code calls this before `main`.
#[unsafe(no_mangle)]
extern "C" fn __sanitizer_cov_8bit_counters_init(start: *mut u8, end: *mut u8) {
    // The counters of `Mutex` and `Vec` themselves are static memory, and so work already.
    let range = (start.expose_provenance(), end.addr() - start.addr());
    let mut counters = COUNTERS.lock().unwrap();
    if !counters.contains(&range) {
        counters.push(range);
    }
}

#[derive(Default)]
struct Fuzzer {
    corpus: Vec<Vec<u8>>,
    /// For each counter, a bit for each power of two that it has reached.
    seen: Vec<u8>,
    panics: HashSet<String>,
    runs: u64,
}

fn save(kind: &str, input: &[u8]) -> String {
    let path = format!("{FOLDER}/{kind}-{:08x}", fxhash::hash32(input));
    fs::write(&path, input).unwrap();
    path
}

impl Fuzzer {
    /// Clears the counters, and tells whether they had something new.
    fn take_coverage(&mut self) -> bool {
        let mut counts = Vec::new();
        for &(start, length) in &*COUNTERS.lock().unwrap() {
            let start = std::ptr::with_exposed_provenance_mut::<u8>(start);
            counts.resize(counts.len() + length, 0);
            let first = counts.len() - length;
            // SAFETY: the compiler has handed over that range, and any byte is a valid count.
            unsafe {
                start.copy_to(counts[first..].as_mut_ptr(), length);
                start.write_bytes(0, length);
            }
        }
        self.seen.resize(counts.len(), 0);
        let mut is_new = false;
        for (counts, seen) in counts.chunks(256).zip(self.seen.chunks_mut(256)) {
            if counts == &[0; 256][..counts.len()] {
                continue;
            }
            for (&count, seen) in counts.iter().zip(seen).filter(|(count, _)| **count > 0) {
                let bit = 1 << count.ilog2().min(3);
                is_new |= *seen & bit == 0;
                *seen |= bit;
            }
        }
        is_new
    }

    fn try_input(&mut self, input: Vec<u8>) {
        self.runs += 1;
        *RUNNING.lock().unwrap() = Some((Instant::now(), input.clone()));
        let has_panicked = catch_unwind(|| target::run(&input)).is_err();
        let place = LAST_PANIC.lock().unwrap().clone();
        if has_panicked && self.panics.insert(place.clone()) {
            println!("{place}: {}", save("panic", &input));
        }
        if self.take_coverage() && !has_panicked || self.corpus.is_empty() {
            self.corpus.push(input);
        }
    }

    fn mutant(&self, below: &mut dyn FnMut(usize) -> usize) -> Vec<u8> {
        let parent = &self.corpus[below(self.corpus.len())];
        let mut choices = parent[..CHOICES].to_vec();
        let mut file = parent[CHOICES..].to_vec();
        for _ in 0..1 << below(3) {
            let other = &self.corpus[below(self.corpus.len())][CHOICES..];
            let at = below(file.len() + 1);
            match below(6) {
                0 => choices[below(CHOICES)] = below(256) as u8,
                1 => drop(file.splice(
                    at..at,
                    other.iter().copied().skip(below(other.len() + 1)).take(below(60)),
                )),
                2 => {
                    let mut tail = file.split_off(at);
                    target::damage(&mut tail, below);
                    file.extend(tail);
                }
                _ => target::damage(&mut file, below),
            }
        }
        file.truncate(LONGEST_INPUT);
        [choices, file].concat()
    }
}

fn watch_for_hangs() {
    loop {
        thread::sleep(HANG / 4);
        if let Some((_, input)) =
            RUNNING.lock().unwrap().as_ref().filter(|(since, _)| since.elapsed() > HANG)
        {
            println!("no end: {}", save("hang", input));
            process::exit(1);
        }
    }
}

fn main() {
    let words: Vec<String> = env::args().skip(1).collect();
    let (seconds, files) = match &words[..] {
        [finding] => return println!("accepted: {}", target::run(&fs::read(finding).unwrap())),
        [seconds, files @ ..] => (seconds.parse().expect("a number of seconds"), files),
        [] => return println!("usage: fuzz SECONDS FILE... | fuzz FINDING"),
    };
    fs::create_dir_all(FOLDER).unwrap();
    std::panic::set_hook(Box::new(|info| {
        *LAST_PANIC.lock().unwrap() = info.location().map(ToString::to_string).unwrap_or_default();
    }));
    thread::spawn(watch_for_hangs);

    let mut state = RandomState::new().hash_one(0);
    let below = &mut move |bound: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % bound
    };
    let began = Instant::now();
    let mut fuzzer = Fuzzer::default();
    for file in
        files.iter().map(|path| fs::read(path).unwrap()).filter(|file| file.len() <= LONGEST_INPUT)
    {
        for _ in 0..STARTS {
            fuzzer.try_input([&[0; CHOICES].map(|_| below(256) as u8)[..], &file].concat());
        }
    }
    while began.elapsed() < Duration::from_secs(seconds) {
        fuzzer.try_input(fuzzer.mutant(below));
    }
    let edges = fuzzer.seen.iter().filter(|&&bits| bits != 0).count();
    println!(
        "{} runs, {} inputs kept, {edges} edges reached, {} findings",
        fuzzer.runs,
        fuzzer.corpus.len(),
        fuzzer.panics.len()
    );
    process::exit(i32::from(!fuzzer.panics.is_empty()));
}
