//! Vertex names of any text, numbered in order of first appearance.
//!
//! A lookup touches two cache lines, a slot and a record. [`EdgeBatch`] prefetches both.

use std::hash::Hasher;

use fxhash::{FxHashMap, FxHasher64};

use super::edges::{Edges, check_size};
use crate::base::error::{Error, ErrorKind};
use crate::base::memory::{prefetch, try_filled, try_push};
use crate::base::words::{BYTE_ORDER_MARK, check_token, shown};

/// A slot holds a record's position in its low bits, and bits of its hash above them.
const POSITION_BITS: u32 = 44;
const EMPTY: u64 = u64::MAX;
/// A record is the vertex, the name's length (four bytes each), and the name.
const RECORD_HEAD: usize = 8;
/// Names in a batch: misses in flight against staying in the first-level cache.
const BATCH_NAMES: usize = 128;

#[derive(Clone, Debug)]
pub(crate) struct Labels {
    /// Open addressing; a power of two in length, and at most half full.
    slots: Vec<u64>,
    records: Vec<u8>,
    positions: Vec<usize>,
    /// Other spellings, by which a name can be looked up from another file.
    pub spellings: FxHashMap<Vec<u8>, u32>,
}

impl Default for Labels {
    fn default() -> Self {
        Self {
            slots: vec![EMPTY; 16],
            records: Vec::new(),
            positions: Vec::new(),
            spellings: FxHashMap::default(),
        }
    }
}

/// The end of a name in one word. With its length and its whole words, that determines the name.
#[inline(always)]
fn tail(name: &[u8]) -> u64 {
    if let Some(last) = name.last_chunk() {
        u64::from_le_bytes(*last)
    } else if let (Some(first), Some(last)) = (name.first_chunk(), name.last_chunk()) {
        u64::from(u32::from_le_bytes(*first)) << 32 | u64::from(u32::from_le_bytes(*last))
    } else {
        name.iter().fold(0, |word, &byte| word << 8 | u64::from(byte))
    }
}

#[inline(always)]
fn hash(name: &[u8]) -> u64 {
    let mut hasher = FxHasher64::default();
    hasher.write_usize(name.len());
    name.as_chunks().0.iter().for_each(|word| hasher.write_u64(u64::from_le_bytes(*word)));
    // Fx leaves its low bits weak, so the high ones are folded in.
    let fold = |word: u64| {
        let product = u128::from(word) * 0x9e37_79b9_7f4a_7c15;
        (product >> 64) as u64 ^ product as u64
    };
    fold(fold(hasher.finish()) ^ tail(name))
}

/// Unlike `memcmp`, this reads nothing beyond the names, where the cache is cold.
#[inline(always)]
fn is_same(one: &[u8], other: &[u8]) -> bool {
    let these = one.as_chunks::<8>().0;
    let those = other.as_chunks::<8>().0;
    one.len() == other.len()
        && (0..these.len()).all(|i| these[i] == those[i])
        && tail(one) == tail(other)
}

fn position(slot: u64) -> usize {
    (slot & ((1 << POSITION_BITS) - 1)) as usize
}

/// Fails for a name that could not stand on a line of an answer.
pub(crate) fn check_name(name: &[u8]) -> Result<(), Error> {
    check_token(name.len())?;
    let is_control = |&byte: &u8| byte < b' ' && byte != b'\t';
    let cause = if name.trim_ascii().is_empty() {
        "a vertex has an empty name".into()
    } else if name.iter().any(is_control) || name.starts_with(BYTE_ORDER_MARK) {
        format!(
            "the name {} holds a line break or binary data; text must be UTF-8, or UTF-16 with its mark",
            shown(name)
        )
    } else {
        return Ok(());
    };
    Err(Error::new(ErrorKind::Malformed, cause))
}

impl Labels {
    pub fn count(&self) -> usize {
        self.positions.len()
    }

    pub fn name(&self, vertex: u32) -> &[u8] {
        self.record(self.positions[vertex as usize]).1
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        self.positions.iter().map(|&position| self.record(position).1)
    }

    pub fn find(&self, name: &[u8]) -> Option<u32> {
        self.probe(name, hash(name)).ok()
    }

    /// The vertex of this name, which is added if it is new.
    pub fn intern(&mut self, name: &[u8]) -> Result<u32, Error> {
        let hash = hash(name);
        self.probe(name, hash).or_else(|index| self.add(name, hash, index))
    }

    #[inline]
    fn record(&self, position: usize) -> (u32, &[u8]) {
        let (head, rest) = self.records[position..].split_at(RECORD_HEAD);
        let head = u64::from_le_bytes(head.try_into().expect("the head has eight bytes"));
        (head as u32, &rest[..(head >> 32) as usize])
    }

    #[inline]
    fn first_slot(&self, hash: u64) -> usize {
        hash as usize & (self.slots.len() - 1)
    }

    /// The record that this hash most likely belongs to. It starts loading it.
    #[inline(always)]
    fn candidate(&self, hash: u64, length: usize) -> Option<usize> {
        let is_match = |slot: u64| (slot ^ hash) >> POSITION_BITS == 0;
        let mut index = self.first_slot(hash);
        // Most names are in one of two slots, and choosing between those needs no branch.
        index = self.first_slot(index as u64 + u64::from(!is_match(self.slots[index])));
        while !is_match(self.slots[index]) && self.slots[index] != EMPTY {
            index = self.first_slot(index as u64 + 1);
        }
        let start = (self.slots[index] != EMPTY).then(|| position(self.slots[index]))?;
        prefetch(&self.records, start);
        prefetch(&self.records, start + RECORD_HEAD + length - 1);
        Some(start)
    }

    /// The vertex, or else the free slot where it belongs.
    fn probe(&self, name: &[u8], hash: u64) -> Result<u32, usize> {
        let mut index = self.first_slot(hash);
        while self.slots[index] != EMPTY {
            if (self.slots[index] ^ hash) >> POSITION_BITS == 0 {
                let (vertex, known) = self.record(position(self.slots[index]));
                if is_same(known, name) {
                    return Ok(vertex);
                }
            }
            index = self.first_slot(index as u64 + 1);
        }
        Err(index)
    }

    fn add(&mut self, name: &[u8], hash: u64, index: usize) -> Result<u32, Error> {
        check_name(name)?;
        let vertex = self.count() as u64;
        let position = self.records.len();
        check_size(vertex + 1, 0)?;
        if self.records.capacity() - position < RECORD_HEAD + name.len() {
            // Growing in place would move the pages, which splits huge ones.
            let mut larger = Vec::new();
            larger.try_reserve_exact(2 * position + RECORD_HEAD + name.len())?;
            larger.extend_from_slice(&self.records);
            self.records = larger;
        }
        self.records.extend_from_slice(&(vertex | (name.len() as u64) << 32).to_le_bytes());
        self.records.extend_from_slice(name);
        try_push(&mut self.positions, position)?;
        self.fill(index, hash, position);
        if 2 * self.count() > self.slots.len() {
            self.grow()?;
        }
        Ok(vertex as u32)
    }

    fn fill(&mut self, index: usize, hash: u64, position: usize) {
        self.slots[index] = hash >> POSITION_BITS << POSITION_BITS | position as u64;
    }

    fn grow(&mut self) -> Result<(), Error> {
        self.slots = try_filled(EMPTY, 2 * self.slots.len())?;
        let mut hashes = [0; BATCH_NAMES];
        for start in (0..self.count()).step_by(BATCH_NAMES) {
            let vertices = start..self.count().min(start + BATCH_NAMES);
            for (vertex, kept) in vertices.clone().zip(&mut hashes) {
                *kept = hash(self.name(vertex as u32));
                prefetch(&self.slots, self.first_slot(*kept));
            }
            for (vertex, hash) in vertices.zip(hashes) {
                let mut index = self.first_slot(hash);
                while self.slots[index] != EMPTY {
                    index = self.first_slot(index as u64 + 1);
                }
                self.fill(index, hash, self.positions[vertex]);
            }
        }
        Ok(())
    }
}

/// Edges between named vertices, looked up some at a time so that their cache misses overlap.
#[derive(Default)]
pub(crate) struct EdgeBatch {
    labels: Labels,
    edges: Edges,
    text: Vec<u8>,
    /// For each waiting name: its end in `text`, its hash and its line.
    waiting: Vec<(usize, u64, u64)>,
}

impl EdgeBatch {
    pub fn after(labels: Labels) -> Self {
        Self { labels, ..Self::default() }
    }

    #[inline(always)]
    pub fn push(&mut self, ends: [&[u8]; 2], line: u64) -> Result<(), Error> {
        check_token(ends[0].len().max(ends[1].len()))?;
        for name in ends {
            let hash = hash(name);
            prefetch(&self.labels.slots, self.labels.first_slot(hash));
            self.text.extend_from_slice(name);
            self.waiting.push((self.text.len(), hash, line));
        }
        if self.waiting.len() == BATCH_NAMES { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> Result<(), Error> {
        let Self { labels, edges, text, waiting } = self;
        let (mut candidates, mut start) = ([None; BATCH_NAMES], 0);
        for (candidate, &(end, hash, _)) in candidates.iter_mut().zip(&*waiting) {
            *candidate = labels.candidate(hash, end - std::mem::replace(&mut start, end));
        }
        let (mut vertices, mut start) = ([0; BATCH_NAMES], 0);
        for (index, &(end, _, line)) in waiting.iter().enumerate() {
            let name = &text[std::mem::replace(&mut start, end)..end];
            vertices[index] = match candidates[index].map(|position| labels.record(position)) {
                Some((vertex, known)) if is_same(known, name) => vertex,
                _ => labels.intern(name).map_err(|error| error.at(line))?,
            };
        }
        for pair in vertices[..waiting.len()].chunks_exact(2) {
            edges.push(pair[0], pair[1])?;
        }
        text.clear();
        waiting.clear();
        Ok(())
    }

    pub fn finish(mut self) -> Result<(Labels, Edges), Error> {
        self.flush()?;
        Ok((self.labels, self.edges))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;
    use crate::base::rng::Rng;

    #[test]
    fn batches_number_names_as_a_plain_map_does() {
        let mut rng = Rng::new(0);
        let mut batch = EdgeBatch::default();
        let mut plain = HashMap::new();
        let mut expected = Vec::new();
        for line in 0..20_000 {
            let ends = [0; 2].map(|_| format!("{}{}", "u".repeat(rng.below(20)), rng.below(500)));
            batch.push([ends[0].as_bytes(), ends[1].as_bytes()], line).unwrap();
            expected.push(ends.map(|name| {
                let next = plain.len() as u32;
                *plain.entry(name).or_insert(next)
            }));
        }
        let (labels, edges) = batch.finish().unwrap();
        assert_eq!(edges.as_slice(), expected);
        for (name, vertex) in plain {
            assert_eq!(labels.find(name.as_bytes()), Some(vertex));
            assert_eq!(labels.name(vertex), name.as_bytes());
        }
        assert_eq!(labels.find(b"u"), None);
    }
}
