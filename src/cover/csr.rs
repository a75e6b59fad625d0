//! Rows of 32-bit indices in one array (compressed sparse rows).
//!
//! Every row is ascending and free of repeats, but for the [exemptions](super::Instance::with_exemptions) of an instance.

use std::marker::PhantomData;

use super::{Id, retyped};
use crate::base::error::Error;
use crate::base::memory::{prefetch, try_filled};

/// How many items ahead a scattered loop prefetches: latency hidden against cache lines held.
const AHEAD: usize = 32;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Csr {
    offsets: Vec<u32>,
    items: Vec<u32>,
}

impl Default for Csr {
    fn default() -> Self {
        Self::with_capacity(0, 0)
    }
}

impl Csr {
    pub fn with_capacity(rows: usize, entries: usize) -> Self {
        let mut offsets = Vec::with_capacity(rows + 1);
        offsets.push(0);
        Self { offsets, items: Vec::with_capacity(entries) }
    }

    /// Row v is N\[v\]. Every end of an edge must be below `vertices`.
    pub fn closed_neighbourhoods(vertices: usize, edges: Vec<[u32; 2]>) -> Result<Self, Error> {
        let ends = edges.as_flattened();
        let mut offsets = try_filled(1u32, vertices + 1)?;
        for (index, &end) in ends.iter().enumerate() {
            if let Some(&later) = ends.get(index + AHEAD) {
                prefetch(&offsets, later as usize);
            }
            offsets[end as usize] += 1;
        }
        // Each offset starts at the end of its row and walks down as the row fills.
        let mut items = try_filled(0u32, ends.len() + vertices)?;
        let mut total = 0;
        for (vertex, offset) in (0..).zip(&mut offsets[..vertices]) {
            total += *offset;
            *offset = total - 1;
            items[*offset as usize] = vertex;
        }
        offsets[vertices] = total;
        // Finding the places of a block first and storing afterwards lets both kinds of cache
        // miss overlap.
        let mut places = [0u32; 512];
        for block in ends.chunks(places.len()) {
            for &end in block {
                prefetch(&offsets, end as usize);
            }
            for (place, &end) in places.iter_mut().zip(block) {
                offsets[end as usize] -= 1;
                *place = offsets[end as usize];
                prefetch(&items, *place as usize);
            }
            for (index, &place) in places[..block.len()].iter().enumerate() {
                items[place as usize] = block[index ^ 1];
            }
        }
        drop(edges);
        Ok(Self::from_unsorted(offsets, items))
    }

    /// From pairs of a row and an item.
    pub fn from_pairs(
        rows: usize,
        pairs: impl Iterator<Item = [u32; 2]> + Clone,
    ) -> Result<Self, Error> {
        let mut offsets = try_filled(0u32, rows + 1)?;
        let mut total = 0;
        pairs.clone().for_each(|[row, _]| offsets[row as usize] += 1);
        for offset in &mut offsets {
            total += *offset;
            *offset = total;
        }
        let mut items = try_filled(0, total as usize)?;
        for [row, item] in pairs {
            offsets[row as usize] -= 1;
            items[offsets[row as usize] as usize] = item;
        }
        Ok(Self::from_unsorted(offsets, items))
    }

    /// Sorts each row and drops its repeats.
    pub fn from_unsorted(mut offsets: Vec<u32>, mut items: Vec<u32>) -> Self {
        let mut start = 0;
        let mut kept = 0;
        for offset in &mut offsets[1..] {
            let end = *offset as usize;
            sort(&mut items[start..end]);
            let mut previous = super::NONE;
            for index in start..end {
                let item = items[index];
                items[kept] = item;
                kept += usize::from(item != previous);
                previous = item;
            }
            start = end;
            *offset = kept as u32;
        }
        items.truncate(kept);
        items.shrink_to_fit();
        Self { offsets, items }
    }

    /// Appends a row whose items are given in any order.
    #[inline]
    pub fn push_row<I: Id>(&mut self, row: impl IntoIterator<Item = I>) {
        let start = self.items.len();
        self.items.extend(row.into_iter().map(Into::<u32>::into));
        sort(&mut self.items[start..]);
        self.offsets.push(self.items.len() as u32);
    }

    /// Appends a row as it is given. That breaks the rule of this module, and is only for tables that are never searched for an item.
    #[inline]
    pub fn push_unsorted_row(&mut self, row: impl IntoIterator<Item = u32>) {
        self.items.extend(row);
        self.offsets.push(self.items.len() as u32);
    }

    /// Row i of the result lists the rows that hold i.
    pub fn transposed(&self, columns: usize) -> Self {
        self.transposed_while(columns, |_| true).expect("nothing stops it")
    }

    /// The same, for as long as `goes_on` agrees. It is told the length of each row.
    #[inline]
    pub fn transposed_while(
        &self,
        columns: usize,
        mut goes_on: impl FnMut(usize) -> bool,
    ) -> Option<Self> {
        let mut offsets = vec![0u32; columns + 1];
        for &item in &self.items {
            offsets[item as usize] += 1;
        }
        let mut total = 0;
        for offset in &mut offsets {
            total += *offset;
            *offset = total;
        }
        let mut items = vec![0; self.items.len()];
        for row in (0..self.rows() as u32).rev() {
            for &item in self.row(row) {
                offsets[item as usize] -= 1;
                items[offsets[item as usize] as usize] = row;
            }
            if !goes_on(self.row(row).len()) {
                return None;
            }
        }
        Some(Self { offsets, items })
    }

    /// These rows, with `shift` taken off every item.
    pub fn cut(&self, rows: std::ops::Range<u32>, shift: u32) -> Self {
        let offsets = &self.offsets[rows.start as usize..=rows.end as usize];
        let items = &self.items[offsets[0] as usize..offsets[rows.len()] as usize];
        Self {
            offsets: offsets.iter().map(|offset| offset - offsets[0]).collect(),
            items: items.iter().map(|item| item - shift).collect(),
        }
    }

    pub fn rows(&self) -> usize {
        self.offsets.len() - 1
    }

    pub fn items(&self) -> &[u32] {
        &self.items
    }

    pub fn entries(&self) -> usize {
        self.items.len()
    }

    /// For a table whose rows and items are of one type.
    #[inline(always)]
    pub fn row<I: Id>(&self, row: I) -> &[I] {
        let bounds = &self.offsets[row.index()..row.index() + 2];
        retyped(&self.items[bounds[0] as usize..bounds[1] as usize])
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u32]> {
        self.offsets.windows(2).map(|bounds| &self.items[bounds[0] as usize..bounds[1] as usize])
    }

    /// For a loop that is at `rows[index]`: starts loading the rows that it will reach soon.
    #[inline(always)]
    pub fn prefetch_ahead(&self, rows: &[u32], index: usize) {
        if let Some(&row) = rows.get(index + AHEAD) {
            prefetch(&self.offsets, row as usize);
        }
        if let Some(&row) = rows.get(index + AHEAD / 2) {
            prefetch(&self.items, self.offsets[row as usize] as usize);
        }
    }
}

/// A table whose rows are of the type `R`, and hold items of the type `I`.
#[derive(Clone, Copy)]
pub(crate) struct TypedCsr<'a, R, I> {
    pub bare: &'a Csr,
    types: PhantomData<(R, I)>,
}

impl<'a, R: Id, I: Id> TypedCsr<'a, R, I> {
    #[inline(always)]
    pub fn new(bare: &'a Csr) -> Self {
        Self { bare, types: PhantomData }
    }

    #[inline(always)]
    pub fn row(self, row: R) -> &'a [I] {
        retyped(self.bare.row(row))
    }

    #[inline(always)]
    pub fn iter(self) -> impl ExactSizeIterator<Item = &'a [I]> {
        self.bare.iter().map(retyped)
    }

    /// See [`Csr::prefetch_ahead`].
    #[inline(always)]
    pub fn prefetch_ahead(self, rows: &[R], index: usize) {
        self.bare.prefetch_ahead(retyped(rows), index);
    }
}

/// Most rows are tiny, and a sorting network orders those without a mispredicted branch.
#[inline]
fn sort(row: &mut [u32]) {
    #[inline(always)]
    fn network(row: &mut [u32], pairs: &[(usize, usize)]) {
        for &(low, high) in pairs {
            (row[low], row[high]) = (row[low].min(row[high]), row[low].max(row[high]));
        }
    }
    match row.len() {
        0 | 1 => {}
        2 => network(row, &[(0, 1)]),
        3 => network(row, &[(0, 2), (0, 1), (1, 2)]),
        4 => network(row, &[(0, 2), (1, 3), (0, 1), (2, 3), (1, 2)]),
        _ => row.sort_unstable(),
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::base::rng::Rng;

    #[test]
    fn neighbourhoods_equal_plain_ordered_sets() {
        let mut rng = Rng::new(1);
        for _ in 0..200 {
            let vertices = 1 + rng.below(200);
            let edges: Vec<[u32; 2]> =
                (0..rng.below(600)).map(|_| [0; 2].map(|_| rng.below(vertices) as u32)).collect();
            let mut plain: Vec<_> = (0..vertices as u32).map(|v| BTreeSet::from([v])).collect();
            for &[u, v] in &edges {
                plain[u as usize].insert(v);
                plain[v as usize].insert(u);
            }
            let table = Csr::closed_neighbourhoods(vertices, edges).unwrap();
            assert_eq!(table.rows(), vertices);
            assert!(table.iter().zip(&plain).all(|(row, set)| row.iter().eq(set)));
            assert_eq!(table.transposed(vertices), table);
        }
    }
}
