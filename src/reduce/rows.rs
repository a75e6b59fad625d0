//! One side of an instance that the rules can change: rows that shrink, grow and die.
//!
//! Rows stay ascending. A dead item stays in a row until the row is next cleaned, so that a
//! deletion costs nothing in the row of a hub. `degree` always counts just the living items.

use std::collections::VecDeque;

use crate::base::memory::prefetch;
use crate::cover::{Id, TypedCsr, retyped};

#[derive(Clone, Copy)]
struct RowSpan {
    start: u32,
    length: u32,
    capacity: u32,
    degree: u32,
}

/// Its rows are of the type `R`, and hold items of the type `I`.
pub(super) struct Rows<R, I> {
    rows: Vec<RowSpan>,
    arena: Vec<I>,
    /// Per row, at least the bits of its living items. A row lies in no row that lacks one of its bits.
    sketches: Vec<u32>,
    pub alive: Vec<bool>,
    /// The rows that a rule should look at again.
    pub queue: Queue<R>,
}

/// One bit for each item, by a hash.
#[inline]
fn sketch<I: Id>(items: &[I]) -> u32 {
    items.iter().fold(0, |bits, &item| {
        bits | 1 << (Into::<u32>::into(item).wrapping_mul(0x9e37_79b9) >> 27)
    })
}

impl<R: Id, I: Id> Rows<R, I> {
    pub fn new(table: TypedCsr<R, I>) -> Self {
        let mut start = 0;
        let rows = table.iter().map(|items| {
            let length = items.len() as u32;
            start += length;
            RowSpan { start: start - length, length, capacity: length, degree: length }
        });
        Self {
            rows: rows.collect(),
            arena: retyped(table.bare.items()).to_vec(),
            sketches: table.iter().map(sketch).collect(),
            alive: vec![true; table.bare.rows()],
            queue: Queue::full(table.bare.rows()),
        }
    }

    pub fn count(&self) -> usize {
        self.rows.len()
    }

    /// Whether rows can still grow without their positions passing 32 bits.
    pub fn has_room(&self) -> bool {
        self.arena.len() < 1 << 29
    }

    #[inline]
    pub fn degree(&self, row: R) -> usize {
        self.rows[row.index()].degree as usize
    }

    /// The items, dead ones included unless the row is clean.
    #[inline]
    pub fn items(&self, row: R) -> &[I] {
        let RowSpan { start, length, .. } = self.rows[row.index()];
        &self.arena[start as usize..(start + length) as usize]
    }

    /// False only if the row lacks one of the items that `sketch` was made of.
    #[inline]
    pub fn may_hold(&self, row: R, sketch: u32) -> bool {
        sketch & !self.sketches[row.index()] == 0
    }

    /// Makes a clean row's sketch exact, and returns it.
    #[inline]
    pub fn renew_sketch(&mut self, row: R) -> u32 {
        self.sketches[row.index()] = sketch(self.items(row));
        self.sketches[row.index()]
    }

    /// For a loop that is at `rows[index]`: starts loading the rows that it will reach soon.
    /// Rows that do not exist are passed over.
    #[inline]
    pub fn prefetch_ahead(&self, rows: &[R], index: usize) {
        if let Some(&row) = rows.get(index + 24) {
            prefetch(&self.rows, row.index());
        }
        if let Some(row) = rows.get(index + 16).and_then(|&row| self.rows.get(row.index())) {
            prefetch(&self.arena, row.start as usize);
        }
    }

    /// The living items, given the other side.
    #[inline]
    pub fn living<'a>(&'a self, row: R, other: &'a Rows<I, R>) -> impl Iterator<Item = I> + Clone {
        self.items(row).iter().copied().filter(|&item| other.alive[item.index()])
    }

    #[inline]
    pub fn clean(&mut self, row: R, other: &Rows<I, R>) -> &[I] {
        let RowSpan { start, length, degree, .. } = self.rows[row.index()];
        let items = &mut self.arena[start as usize..(start + length) as usize];
        if length != degree {
            let mut kept = 0;
            for index in 0..items.len() {
                items[kept] = items[index];
                kept += usize::from(other.alive[items[kept].index()]);
            }
            debug_assert_eq!(kept, degree as usize);
            self.rows[row.index()].length = degree;
        }
        &items[..degree as usize]
    }

    /// Whether a living row holds a living item. It searches the shorter of the two rows.
    #[inline]
    pub fn holds(&self, row: R, item: I, other: &Rows<I, R>) -> bool {
        let items = self.items(row);
        let rows = other.items(item);
        let (within, wanted): (&[u32], u32) = if items.len() < rows.len() {
            (retyped(items), item.into())
        } else {
            (retyped(rows), row.into())
        };
        within.binary_search(&wanted).is_ok()
    }

    /// Kills a row, and queues the rows of the other side that thereby shrink.
    pub fn kill(&mut self, row: R, other: &mut Rows<I, R>) {
        debug_assert!(self.alive[row.index()]);
        self.alive[row.index()] = false;
        for &item in self.items(row) {
            if other.alive[item.index()] {
                other.rows[item.index()].degree -= 1;
                other.queue.push(item);
            }
        }
    }

    /// Appends an empty row.
    pub fn open(&mut self) -> R {
        self.rows.push(RowSpan { start: 0, length: 0, capacity: 0, degree: 0 });
        self.alive.push(true);
        self.sketches.push(0);
        self.queue.queued.push(false);
        R::at(self.rows.len() - 1)
    }

    /// Adds an item to a row, and the row to the item, unless they are joined already.
    pub fn join(&mut self, row: R, item: I, other: &mut Rows<I, R>) {
        if !self.holds(row, item, other) {
            self.insert(row, item, other);
            other.insert(item, row, self);
        }
    }

    fn insert(&mut self, row: R, item: I, other: &Rows<I, R>) {
        if self.rows[row.index()].length == self.rows[row.index()].capacity {
            self.clean(row, other);
        }
        self.sketches[row.index()] |= sketch(&[item]);
        let position = self.items(row).partition_point(|&earlier| earlier < item);
        let row = &mut self.rows[row.index()];
        if row.length == row.capacity {
            let start = self.arena.len();
            self.arena.extend_from_within(row.start as usize..(row.start + row.length) as usize);
            row.start = start as u32;
            row.capacity = 2 * row.length + 2;
            self.arena.resize(start + row.capacity as usize, item);
        }
        row.length += 1;
        row.degree += 1;
        let items = &mut self.arena[row.start as usize..(row.start + row.length) as usize];
        items.copy_within(position..items.len() - 1, position + 1);
        items[position] = item;
    }
}

/// First in, first out, without repeats.
pub(super) struct Queue<R> {
    /// The rows from here to `first_count` have not had their first turn, and come first.
    next_new: u32,
    first_count: u32,
    again: VecDeque<R>,
    queued: Vec<bool>,
}

impl<R: Id> Queue<R> {
    pub fn full(count: usize) -> Self {
        let (again, queued) = (VecDeque::new(), vec![true; count]);
        Self { next_new: 0, first_count: count as u32, again, queued }
    }

    #[inline]
    pub fn push(&mut self, row: R) {
        if !std::mem::replace(&mut self.queued[row.index()], true) {
            self.again.push_back(row);
        }
    }

    /// The next row that is alive.
    #[inline]
    pub fn pop(&mut self, alive: &[bool]) -> Option<R> {
        loop {
            let row = if self.next_new < self.first_count {
                self.next_new += 1;
                R::from(self.next_new - 1)
            } else {
                self.again.pop_front()?
            };
            self.queued[row.index()] = false;
            if alive[row.index()] {
                return Some(row);
            }
        }
    }
}
