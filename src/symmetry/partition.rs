//! An ordered partition of the points, and colour refinement.
//!
//! A cell is a run of `order`, and is named by its start. Refinement splits cells until the points of each have equally
//! many neighbours in every other. No step depends on the points' numbers. So if an automorphism maps the points that
//! were individualised in one partition to those of another, then both have the same *trace*, and it maps cell to cell.

use crate::base::meter::Meter;
use crate::cover::{Element, Id, Instance, Set};

/// The work of visiting a point that a splitter has touched, against 1 for an entry.
const POINT_WORK: u64 = 7;

pub(super) struct Partition<'a> {
    instance: &'a Instance,
    order: Vec<u32>,
    points: Vec<PointState>,
    /// By their starts.
    cells: Vec<ColourCell>,
    /// How many cells the sets are in, and how many the elements.
    set_cells: usize,
    element_cells: usize,
    /// The cells that were split off, in that order.
    trail: Vec<SplitCell>,
    splitters: Vec<u32>,
    /// Each point's neighbours in the current splitter. All are 0 between splitters.
    counts: Vec<u32>,
    touched_points: Vec<u32>,
    touched_cells: Vec<u32>,
}

#[derive(Clone, Copy, Default)]
struct PointState {
    position: u32,
    cell: u32,
}

#[derive(Clone, Copy, Default)]
struct ColourCell {
    end: u32,
    /// So many points at its end have a neighbour in the current splitter.
    touched: u32,
    is_queued: bool,
}

/// A cell, and the one that it was split off from.
#[derive(Clone, Copy)]
struct SplitCell {
    start: u32,
    parent: u32,
}

/// One step of a trace.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Split {
    pub splitter: u32,
    /// How many cells it has added, and a hash of their places and counts.
    pub parts: u32,
    hash: u64,
}

pub(super) fn mix(hash: u64, value: u64) -> u64 {
    let product = u128::from(hash ^ value ^ 0x9e37_79b9_7f4a_7c15) * 0xd6e8_feb8_6659_fd93;
    (product >> 64) as u64 ^ product as u64
}

impl<'a> Partition<'a> {
    /// Sets by cost and size, and elements by demand and their number of sets. It is not yet refined.
    pub fn new(instance: &'a Instance) -> Self {
        let sets = instance.set_count();
        let count = sets + instance.element_count();
        let colour = |&point: &u32| match (point as usize).checked_sub(sets) {
            None => (false, instance.cost(Set(point)), instance.elements_of(Set(point)).len()),
            Some(index) => {
                let element = Element::at(index);
                (true, instance.demand(element) as usize, instance.sets_of(element).len())
            }
        };
        let mut order: Vec<u32> = (0..count as u32).collect();
        order.sort_unstable_by_key(colour);
        let mut partition = Self {
            instance,
            order: Vec::new(),
            points: vec![PointState::default(); count],
            cells: vec![ColourCell::default(); count],
            set_cells: 0,
            element_cells: 0,
            trail: Vec::new(),
            splitters: Vec::new(),
            counts: vec![0; count],
            touched_points: vec![0; count + 1],
            touched_cells: Vec::new(),
        };
        let mut cell = 0;
        for run in order.chunk_by(|one, other| colour(one) == colour(other)) {
            for (position, &point) in (cell..).zip(run) {
                partition.points[point as usize] = PointState { position, cell };
            }
            partition.cells[cell as usize].end = cell + run.len() as u32;
            *partition.cells_of_kind(cell) += 1;
            partition.enqueue(cell);
            cell += run.len() as u32;
        }
        partition.order = order;
        partition
    }

    pub fn order(&self) -> &[u32] {
        &self.order
    }

    pub fn cell(&self, start: u32) -> &[u32] {
        &self.order[start as usize..self.cells[start as usize].end as usize]
    }

    pub fn set_cells(&self) -> usize {
        self.set_cells
    }

    /// The first of the largest cells. `None` if each point has its own.
    pub fn largest_cell(&self) -> Option<u32> {
        let mut largest = None;
        let mut size = 1;
        let mut start = 0;
        while let Some(&ColourCell { end, .. }) = self.cells.get(start as usize) {
            if end - start > size {
                largest = Some(start);
                size = end - start;
            }
            start = end;
        }
        largest
    }

    /// Gives a point a cell of its own. It must not have one yet.
    pub fn individualise(&mut self, point: u32) {
        let cell = self.points[point as usize].cell;
        let last = self.cells[cell as usize].end - 1;
        self.move_to(point, last);
        self.split_off(cell, last);
    }

    /// Refines by the cells that were made since `mark`, and on by their parts. Returns the trace, or `None` if the run
    /// ends or the sets get more than so many cells.
    pub fn refine(
        &mut self,
        mut mark: usize,
        most_set_cells: usize,
        meter: &mut Meter,
    ) -> Option<Vec<Split>> {
        let mut trace = Vec::new();
        loop {
            self.enqueue_parts(mark);
            mark = self.mark();
            let Some(splitter) = self.splitters.pop() else { return Some(trace) };
            self.cells[splitter as usize].is_queued = false;
            let can_split = match self.holds_sets(splitter) {
                true => self.element_cells < self.instance.element_count(),
                false => self.set_cells < self.instance.set_count(),
            };
            if can_split {
                trace.push(self.split_by(splitter, meter));
            }
            if !(meter.spend(10) && self.set_cells <= most_set_cells) {
                return None;
            }
        }
    }

    /// What [`undo`](Self::undo) takes to come back to the present cells.
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn undo(&mut self, mark: usize, meter: &mut Meter) {
        while self.trail.len() > mark
            && let Some(SplitCell { start, parent }) = self.trail.pop()
        {
            let end = self.cells[start as usize].end;
            for &point in &self.order[start as usize..end as usize] {
                self.points[point as usize].cell = parent;
            }
            self.cells[parent as usize].end = end;
            *self.cells_of_kind(start) -= 1;
            meter.spend(u64::from(5 + end - start));
        }
    }

    fn holds_sets(&self, cell: u32) -> bool {
        (cell as usize) < self.instance.set_count()
    }

    fn cells_of_kind(&mut self, cell: u32) -> &mut usize {
        if self.holds_sets(cell) { &mut self.set_cells } else { &mut self.element_cells }
    }

    fn enqueue(&mut self, cell: u32) {
        if !std::mem::replace(&mut self.cells[cell as usize].is_queued, true) {
            self.splitters.push(cell);
        }
    }

    /// The counts in one part follow from those in the others and in the whole, so the largest need not be a splitter.
    fn enqueue_parts(&mut self, mark: usize) {
        let trail = std::mem::take(&mut self.trail);
        for parts in trail[mark..].chunk_by(|one, other| one.parent == other.parent) {
            let parent = parts[0].parent;
            let cells = parts.iter().map(|part| part.start).chain([parent]);
            let largest = cells.clone().max_by_key(|&cell| self.cell(cell).len());
            let spared = largest.filter(|_| !self.cells[parent as usize].is_queued);
            cells.filter(|&cell| Some(cell) != spared).for_each(|cell| self.enqueue(cell));
        }
        self.trail = trail;
    }

    #[inline(always)]
    fn move_to(&mut self, point: u32, position: u32) {
        let old = std::mem::replace(&mut self.points[point as usize].position, position);
        let other = std::mem::replace(&mut self.order[position as usize], point);
        self.order[old as usize] = other;
        self.points[other as usize].position = old;
    }

    /// The points of `cell` from `start` on become a cell.
    fn split_off(&mut self, cell: u32, start: u32) {
        let end = std::mem::replace(&mut self.cells[cell as usize].end, start);
        self.cells[start as usize].end = end;
        for position in start..end {
            self.points[self.order[position as usize] as usize] =
                PointState { position, cell: start };
        }
        *self.cells_of_kind(start) += 1;
        self.trail.push(SplitCell { start, parent: cell });
    }

    /// Splits all cells by their points' numbers of neighbours in one.
    pub fn split_by(&mut self, splitter: u32, meter: &mut Meter) -> Split {
        let mark = self.mark();
        let (touched, entries) = self.count_neighbours(splitter);
        for index in 0..touched {
            let point = self.touched_points[index];
            let start = self.points[point as usize].cell;
            let cell = &mut self.cells[start as usize];
            if cell.end - start > 1 {
                if cell.touched == 0 {
                    self.touched_cells.push(start);
                }
                cell.touched += 1;
                let position = cell.end - cell.touched;
                self.move_to(point, position);
            }
        }
        let mut cells = std::mem::take(&mut self.touched_cells);
        cells.sort_unstable();
        meter.spend(30 + 2 * entries + POINT_WORK * touched as u64 + 30 * cells.len() as u64);
        let hash = cells.drain(..).fold(touched as u64, |hash, cell| self.split(cell, hash));
        self.touched_cells = cells;
        for &point in &self.touched_points[..touched] {
            self.counts[point as usize] = 0;
        }
        Split { splitter, parts: (self.mark() - mark) as u32, hash }
    }

    /// Returns how many points have a neighbour in the splitter, and how many entries that has.
    fn count_neighbours(&mut self, splitter: u32) -> (usize, u64) {
        let sets = self.instance.set_count() as u32;
        let (table, first_row, first_neighbour) = match self.holds_sets(splitter) {
            true => (self.instance.by_set().bare, 0, sets),
            false => (self.instance.by_element().bare, sets, 0),
        };
        let mut touched = 0;
        let mut entries = 0;
        for &point in &self.order[splitter as usize..self.cells[splitter as usize].end as usize] {
            let row = table.row(point - first_row);
            for neighbour in row.iter().map(|item| item + first_neighbour) {
                let count = &mut self.counts[neighbour as usize];
                self.touched_points[touched] = neighbour;
                touched += usize::from(*count == 0);
                *count += 1;
            }
            entries += row.len() as u64;
        }
        (touched, entries)
    }

    /// Splits a touched cell by its points' counts, and extends the trace.
    fn split(&mut self, cell: u32, mut trace: u64) -> u64 {
        let ColourCell { end, touched, .. } = self.cells[cell as usize];
        self.cells[cell as usize].touched = 0;
        let first_touched = end - touched;
        let counts = &self.counts;
        let run = &mut self.order[first_touched as usize..end as usize];
        if run.iter().any(|&point| counts[point as usize] != counts[run[0] as usize]) {
            run.sort_unstable_by_key(|&point| counts[point as usize]);
            for (position, &point) in (first_touched..).zip(&*run) {
                self.points[point as usize].position = position;
            }
        }
        let count_at =
            |own: &Self, position: u32| own.counts[own.order[position as usize] as usize];
        for start in (first_touched..end).rev() {
            let count = count_at(self, start);
            if start == first_touched || count != count_at(self, start - 1) {
                trace = mix(trace, u64::from(start) << 32 | u64::from(count));
                if start > cell {
                    self.split_off(cell, start);
                }
            }
        }
        trace
    }
}
