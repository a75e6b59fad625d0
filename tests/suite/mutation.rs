//! Seeded damage to files of every format: a reader never panics, an error is one line, and what
//! is accepted can be solved, written and read back.

use domset::{Graph, Reader};

use crate::formats::connected;
use crate::support::{Rng, limited, read};
use crate::writers::{bzip2, every_format, gzip, tar, utf16, xz, zip, zstd};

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
    "{",
    "<",
    ">",
    "&",
    "-",
    "0",
    "c",
    "p ds 1 1\n",
    "\u{feff}",
    "é",
    "4294967296",
    "99999999999999999999",
];

fn damage(bytes: &mut Vec<u8>, rng: &mut Rng) {
    // Half of all damage goes to the start, where the headers are.
    let reach = if rng.below(2) == 0 { bytes.len() } else { bytes.len().min(60) };
    let at = rng.below(reach + 1);
    let end = bytes.len().min(at + rng.below(12));
    match rng.below(5) {
        0 => bytes.truncate(at),
        1 => drop(bytes.drain(at..end)),
        2 => drop(bytes.splice(at..bytes.len().min(at + 1), [rng.below(256) as u8])),
        3 => drop(bytes.splice(at..at, bytes[at..end].to_vec())),
        _ => drop(bytes.splice(at..at, PIECES[rng.below(PIECES.len())].bytes())),
    }
}

fn round_trip(graph: &Graph) {
    let solution = domset::solve(graph, &limited(100_000, 0));
    assert_eq!((domset::verify(graph, &solution.vertices), solution.fault), (Ok(()), None));
    let (all, mut text) = ((0..graph.vertex_count() as u32).collect::<Vec<_>>(), Vec::new());
    domset::write_answer(graph, &all, &mut text).unwrap();
    assert_eq!(domset::read_answer(graph, &text[..]).unwrap().vertices, all);
}

/// Says whether the input was accepted.
fn try_reading(reader: Reader, bytes: &[u8]) -> bool {
    // A header with a valid but huge count would only test the machine's memory.
    let numbers = bytes.split(|byte| !byte.is_ascii_digit());
    if numbers
        .filter_map(|digits| str::from_utf8(digits).ok()?.parse::<u64>().ok())
        .any(|n| (100_000..=Graph::MAX_VERTICES).contains(&n))
    {
        return false;
    }
    let outcome = read(reader, bytes).0;
    match &outcome {
        Ok(graph) => round_trip(graph),
        Err(error) => assert!(!error.cause().is_empty() && !error.cause().contains(['\n', '\r'])),
    }
    outcome.is_ok()
}

#[test]
fn no_damage_makes_a_parser_panic() {
    let rng = &mut Rng(3);
    for (format, text) in every_format(&connected(7, rng)) {
        let mut accepted = 0;
        for _ in 0..600 {
            let mut bytes = text.clone().into_bytes();
            (0..=rng.below(3)).for_each(|_| damage(&mut bytes, rng));
            accepted += usize::from(try_reading(Reader::new(), &bytes));
            accepted += usize::from(try_reading(Reader::new().format(format), &bytes));
        }
        assert!((10..1190).contains(&accepted), "{accepted} of 1200 accepted:\n{text}");
    }
}

#[test]
fn no_damage_makes_an_unpacker_panic() {
    let (rng, text) = (&mut Rng(4), "from,to\na,b\nb,🦀\n");
    for clean in [
        gzip(text.as_bytes()),
        xz(text.as_bytes()),
        bzip2(text.as_bytes()),
        zstd(text.as_bytes()),
        zip(&[("g", text.as_bytes())]),
        tar(&[("g", b'0', text.as_bytes())]),
        utf16(text, u16::to_be_bytes),
    ] {
        assert!(try_reading(Reader::new(), &clean));
        for _ in 0..1000 {
            let mut bytes = clean.clone();
            damage(&mut bytes, rng);
            try_reading(Reader::new(), &bytes);
        }
    }
}

#[test]
fn no_number_is_too_large_for_the_arithmetic() {
    const HUGE: &str = "99999999999999999999";
    assert!(try_reading(Reader::new(), format!("{HUGE} 0").as_bytes()));
    for (format, text) in every_format(&connected(7, &mut Rng(5))) {
        for (at, _) in text.match_indices(|letter: char| letter.is_ascii_digit()).take(12) {
            let whole = format!("{}{HUGE}{}", &text[..at], &text[at..]);
            for input in [&whole, &whole[..at + HUGE.len()]] {
                try_reading(Reader::new(), input.as_bytes());
                try_reading(Reader::new().format(format), input.as_bytes());
            }
        }
    }
}
