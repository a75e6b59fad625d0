//! The graph at one node of the search, and the reduction rules. Each rule keeps the size of a largest
//! independent set, less the vertices on the trail.

use super::{Counters, Rule};
use crate::exact::bits::{Bits, PerVertex};

/// The rules look only at vertices of up to this degree. Beyond it they rarely fire.
const LOW_DEGREE: usize = 3;

/// One vertex of the independent set, under its input name: `other` if one of `unless` is in the
/// set, and else `vertex`.
#[derive(Clone, Copy)]
pub(super) struct Pick {
    pub vertex: u16,
    pub other: u16,
    pub unless: [u16; LOW_DEGREE - 1],
}

#[derive(Clone)]
pub(super) struct BitGraph<const W: usize> {
    /// Rows may hold vertices that are no longer alive.
    pub rows: PerVertex<Bits<W>, W>,
    pub alive: Bits<W>,
    /// The vertices that the rules have yet to look at.
    pub waiting: Bits<W>,
    pub names: PerVertex<u16, W>,
    pub trail: Vec<Pick>,
}

impl<const W: usize> BitGraph<W> {
    /// Without edges, and with the vertices as their own names.
    pub fn new(count: usize) -> Self {
        let mut alive = Bits::EMPTY;
        let mut names = PerVertex::new(0);
        for vertex in 0..count {
            alive = alive | Bits::of(vertex);
            names[vertex] = vertex as u16;
        }
        Self { rows: PerVertex::new(Bits::EMPTY), alive, waiting: alive, names, trail: Vec::new() }
    }

    #[inline(always)]
    pub fn neighbours(&self, vertex: usize) -> Bits<W> {
        self.rows[vertex] & self.alive
    }

    /// Puts a vertex into the cover.
    #[inline(always)]
    pub fn remove(&mut self, vertex: usize) {
        self.alive = self.alive - Bits::of(vertex);
        self.waiting = self.waiting | self.rows[vertex];
    }

    /// Puts a vertex into the independent set, and its neighbours into the cover.
    #[inline(always)]
    pub fn take(&mut self, vertex: usize) {
        for near in self.neighbours(vertex) {
            self.remove(near);
        }
        self.alive = self.alive - Bits::of(vertex);
        let vertex = self.names[vertex];
        self.trail.push(Pick { vertex, other: vertex, unless: [vertex; _] });
    }

    #[inline(always)]
    pub fn reduce(&mut self, tally: &mut Counters) {
        'waiting: while let Some(vertex) = (self.waiting & self.alive).into_iter().next() {
            self.waiting = self.waiting - Bits::of(vertex);
            let near = self.neighbours(vertex);
            tally.work += 6 + W as u64;
            match near.len() {
                0 => {
                    tally.note(Rule::Isolated);
                    self.take(vertex);
                }
                1..=LOW_DEGREE => {
                    // Twice the edges that the neighbours lack, and the neighbour that lacks most.
                    let mut lacking = 0;
                    let mut outsider = (0, 0);
                    for other in near {
                        let lacks = (near - self.rows[other]).len() - 1;
                        if lacks == 0 {
                            tally.note(Rule::Domination);
                            self.remove(other);
                            continue 'waiting;
                        }
                        lacking += lacks;
                        outsider = outsider.max((lacks, other));
                    }
                    if lacking == 2 * outsider.0 {
                        tally.note(Rule::Funnel);
                        self.fold_funnel(vertex, outsider.1);
                    }
                }
                _ => {}
            }
        }
        self.waiting = Bits::EMPTY;
    }

    /// The neighbours of `vertex` but `other` are a clique, so some largest set holds one of the two
    /// (Xiao and Nagamochi). That is possible unless it holds a neighbour of each.
    #[inline(always)]
    fn fold_funnel(&mut self, vertex: usize, other: usize) {
        for common in self.neighbours(vertex) & self.rows[other] {
            self.remove(common);
        }
        self.alive = self.alive - Bits::of(vertex) - Bits::of(other);
        let ours = self.neighbours(vertex);
        let theirs = self.neighbours(other);
        let mut unless = [self.names[vertex]; _];
        for (place, near) in ours.into_iter().enumerate() {
            self.rows[near] = self.rows[near] | theirs;
            unless[place] = self.names[near];
        }
        for near in theirs {
            self.rows[near] = self.rows[near] | ours;
        }
        self.waiting = self.waiting | ours | theirs;
        self.trail.push(Pick { vertex: self.names[vertex], other: self.names[other], unless });
    }

    /// The same graph in fewer words, which must hold the vertices that are alive.
    #[inline(always)]
    pub fn compacted<const V: usize>(&mut self) -> Box<BitGraph<V>> {
        let (mut small, mut number) = (Box::new(BitGraph::new(0)), PerVertex::<u16, W>::new(0));
        for (new, vertex) in self.alive.into_iter().enumerate() {
            number[vertex] = new as u16;
            small.names[new] = self.names[vertex];
            small.alive = small.alive | Bits::of(new);
        }
        for (new, vertex) in self.alive.into_iter().enumerate() {
            let mut row = Bits::EMPTY;
            for near in self.neighbours(vertex) {
                row = row | Bits::of(number[near].into());
            }
            small.rows[new] = row;
        }
        small.trail = std::mem::take(&mut self.trail);
        small
    }

    /// The cover that leaves out just the vertices of the trail.
    pub fn cover(&self, count: usize) -> Vec<bool> {
        let mut cover = vec![true; count];
        for Pick { vertex, other, unless } in self.trail.iter().rev() {
            let is_blocked = unless.iter().any(|&near| !cover[usize::from(near)]);
            cover[usize::from(*if is_blocked { other } else { vertex })] = false;
        }
        cover
    }
}
