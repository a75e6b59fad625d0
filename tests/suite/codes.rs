//! The covering codes in `instances/codes/`, checked by counting distances. The solver has no part in that.

use std::collections::BTreeSet;

struct Code {
    letters: u8,
    length: usize,
    radius: usize,
    words: BTreeSet<Vec<u8>>,
}

/// A file is named `code-Q-N-R.txt`, and its letters are the digits of base 36.
fn codes() -> Vec<Code> {
    let read = |entry: std::io::Result<std::fs::DirEntry>| {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        let numbers: Vec<usize> = name.split('-').skip(1).map(|own| own.parse().unwrap()).collect();
        let letter = |letter: char| letter.to_digit(36).unwrap() as u8;
        let text = std::fs::read_to_string(&path).unwrap();
        let words = text.lines().map(|line| line.chars().map(letter).collect()).collect();
        Code { letters: numbers[0] as u8, length: numbers[1], radius: numbers[2], words }
    };
    std::fs::read_dir("instances/codes").unwrap().map(read).collect()
}

fn distance(one: &[u8], other: &[u8]) -> usize {
    one.iter().zip(other).filter(|(ours, theirs)| ours != theirs).count()
}

fn first_uncovered(Code { letters, length, radius, words }: &Code) -> Option<Vec<u8>> {
    let codewords: Vec<u8> = words.iter().flatten().copied().collect();
    let mut word = vec![0; *length];
    while codewords.chunks_exact(*length).any(|own| distance(own, &word) <= *radius) {
        let place = word.iter().position(|&letter| letter + 1 < *letters)?;
        word[..place].fill(0);
        word[place] += 1;
    }
    Some(word)
}

#[test]
fn each_code_has_every_word_within_its_radius() {
    for code in codes() {
        let fits = |word: &Vec<u8>| {
            word.len() == code.length && word.iter().all(|&letter| letter < code.letters)
        };
        assert!(code.words.iter().all(fits));
        assert_eq!(first_uncovered(&code), None, "{} words", code.words.len());
    }
}

#[test]
fn the_check_finds_what_a_code_misses() {
    let words = BTreeSet::from([vec![0, 0, 0], vec![1, 1, 0]]);
    let code = Code { letters: 2, length: 3, radius: 1, words };
    assert_eq!(first_uncovered(&code), Some(vec![1, 0, 1]));
}

#[test]
fn the_manual_gives_the_size_of_each_code_beside_a_larger_one_of_the_table() {
    let manual = std::fs::read_to_string("docs/figures.md").unwrap();
    let codes = codes();
    assert_eq!(manual.matches("| K_").count(), codes.len());
    for Code { letters, length, radius, words } in codes {
        let (_, row) = manual.split_once(&format!("| K_{letters}({length}, {radius}) |")).unwrap();
        let number = |cell: &str| cell.trim().replace(',', "").parse::<usize>().unwrap();
        let sizes: Vec<usize> = row.split('|').take(2).map(number).collect();
        assert!(sizes[1] == words.len() && sizes[1] < sizes[0], "{sizes:?}");
    }
}
