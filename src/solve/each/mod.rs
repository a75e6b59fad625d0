//! The domination number of each graph of a graph6 stream, in order and as it comes.
//!
//! One thread reads lines into batches, workers solve those, and the caller's thread hands the rows on. Only so many
//! batches are under way, so memory does not grow with the stream.

mod batches;
mod solver;

use std::io::Read;
use std::sync::mpsc::{Receiver, Sender, channel, sync_channel};
use std::sync::{Mutex, PoisonError};
use std::thread;

use crate::base::error::Error;
use crate::base::message::message;
use crate::base::threads::ThreadPool;
use crate::model::graph::Graph;
use crate::model::options::Options;
use crate::model::question::Question;
use batches::Batch;
use solver::{BatchSolver, GraphRows};

/// The batches that may wait for each thread: work beside a slow graph against memory.
const BATCHES_PER_THREAD: usize = 32;
/// That of a main thread on Linux.
const STACK_BYTES: usize = 8 << 20;

/// What [`Question::solve_each`] has found for one graph.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct GraphRow<'a> {
    /// The graph as it was given, without a banner such as `>>graph6<<`.
    pub graph: &'a str,
    /// Its line, from 1.
    pub line: u64,

    /// The best set, ascending. `None` if no set is valid.
    pub vertices: Option<&'a [u32]>,
    /// No valid set is smaller than this.
    pub lower_bound: usize,
    /// What went wrong, as [`Solution::fault`](crate::Solution::fault).
    pub fault: Option<&'a str>,
}

/// A batch, and the way back for its rows.
type Errand = (Batch, Sender<Result<GraphRows, Error>>);

impl Question {
    /// Solves each graph of a stream in graph6, sparse6 or digraph6, which may be compressed. `on_rows` gets the rows
    /// in order and on the caller's thread, in groups that never wait for more input or a slow graph.
    ///
    /// With `is_directed`, a vertex of a digraph dominates those it points to. The limits of `options` count for each
    /// graph, and its threads take a graph each. After a stop request, the row of a graph that it has cut short is the
    /// last; the call returns once a read of `source` that is under way does.
    ///
    /// ```
    /// let mut numbers = Vec::new();
    /// domset::Question::default().solve_each(&b"Bw\nCh\n"[..], false, &domset::Options::default(), |rows| {
    ///     numbers.extend(rows.iter().map(|row| row.vertices.map(<[_]>::len)));
    /// })?;
    /// assert_eq!(numbers, [Some(1), Some(2)]);
    /// # Ok::<(), domset::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the question has more than [`distance`](Self::distance), [`total`](Self::total),
    /// [`connected`](Self::connected), [`independent`](Self::independent), [`times`](Self::times) and
    /// [`exempt_chosen`](Self::exempt_chosen), or those do not go together. And for a line that cannot be
    /// read or solved, after the rows before it.
    pub fn solve_each(
        &self,
        source: impl Read + Send,
        is_directed: bool,
        options: &Options,
        mut on_rows: impl FnMut(&[GraphRow]),
    ) -> Result<(), Error> {
        self.check_for_each()?;
        let threads = ThreadPool::new(options.threads, false).size;
        let (orders, waiting) = channel::<Errand>();
        let waiting = Mutex::new(waiting);
        thread::scope(|scope| {
            let (turns, in_turn) = sync_channel(BATCHES_PER_THREAD * threads);
            for _ in 0..threads {
                let work = || serve(&waiting, BatchSolver::new(self, is_directed, options));
                thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work)?;
            }
            let reader = thread::Builder::new().spawn_scoped(scope, move || {
                batches::read(source, |batch| {
                    let (back, rows) = channel();
                    !options.stop.is_requested()
                        && turns.send(rows).is_ok()
                        && orders.send((batch, back)).is_ok()
                })
            })?;
            for rows in in_turn.into_iter().flatten() {
                let rows = rows?;
                on_rows(&rows.listed());
                if rows.is_last {
                    return Ok(());
                }
            }
            let read = reader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            if options.stop.is_requested() { Ok(()) } else { read }
        })
    }

    fn check_for_each(&self) -> Result<(), Error> {
        let Self { distance, total, connected, independent, times, exempt_chosen, .. } = *self;
        if *self
            != (Self {
                distance,
                total,
                connected,
                independent,
                times,
                exempt_chosen,
                ..Self::default()
            })
        {
            let cause = message!(
                "a stream of graphs takes no lists of vertices, demands, budget or share, and skips nothing"
            );
            return Err(Error::unsupported(cause));
        }
        self.check(&Graph::from_edges(0, [])?)
    }
}

fn serve(waiting: &Mutex<Receiver<Errand>>, mut solver: BatchSolver) {
    let next = || waiting.lock().unwrap_or_else(PoisonError::into_inner).recv().ok();
    for (batch, back) in std::iter::from_fn(next) {
        solver.solve(&batch, |rows| back.send(rows).is_ok());
    }
}
