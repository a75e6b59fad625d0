//! Unit propagation over two watched literals. A clause that is not satisfied has no false watch
//! once the whole trail is propagated.

use super::clauses::{BINARY, ClauseRef, HEAD, Watch};
use super::{Literal, Solver, Value};
use crate::base::memory::prefetch;

/// The work of a literal, of a watch, and of a look into a clause.
const LITERAL_WORK: usize = 45;
const WATCH_WORK: usize = 3;
const CLAUSE_WORK: usize = 18;

impl Solver {
    /// Returns a clause that is false, if there is one.
    pub(super) fn propagate(&mut self) -> Option<ClauseRef> {
        let mut conflict = None;
        let mut work = 0;
        while conflict.is_none()
            && let Some(&literal) = self.trail.get(self.propagated)
        {
            self.propagated += 1;
            let lost = !literal;
            if let Some(&soon) = self.trail.get(self.propagated + 3) {
                prefetch(&self.clauses.watches[(!soon).index()], 0);
            }
            if let Some(&soon) = self.trail.get(self.propagated + 1) {
                for watch in self.clauses.watches[(!soon).index()].iter().take(4) {
                    prefetch(
                        &self.clauses.arena,
                        (watch.clause & !BINARY) as usize * usize::from(watch.clause & BINARY == 0),
                    );
                }
            }
            let mut watches = std::mem::take(&mut self.clauses.watches[lost.index()]);
            let mut seen = 0;
            let mut kept = 0;
            while let Some(&watch) = watches.get(seen) {
                watches[kept] = watch;
                seen += 1;
                kept += 1;
                if self.values[watch.blocker.index()] == Value::True {
                    continue;
                }
                let mut last = watch.blocker;
                if watch.clause & BINARY == 0 {
                    let start = watch.clause as usize + HEAD;
                    let length = self.clauses.arena[start - HEAD] as usize;
                    let (watched, rest) = self.clauses.arena[start..start + length].split_at_mut(2);
                    last = Literal(watched[0] ^ watched[1] ^ lost.0);
                    work += CLAUSE_WORK;
                    if self.values[last.index()] == Value::True {
                        watches[kept - 1].blocker = last;
                        continue;
                    }
                    let found =
                        rest.iter().position(|&code| self.values[code as usize] != Value::False);
                    work += found.unwrap_or(length);
                    if let Some(found) = found {
                        let other = Literal(rest[found]);
                        if self.values[other.index()] == Value::True {
                            watches[kept - 1].blocker = other;
                            continue;
                        }
                        (watched[0], watched[1], rest[found]) = (last.0, other.0, lost.0);
                        self.clauses.watches[other.index()].push(Watch { blocker: last, ..watch });
                        kept -= 1;
                        continue;
                    }
                }
                if self.values[last.index()] == Value::False {
                    conflict = Some(watch.clause & !BINARY);
                    break;
                }
                self.assign(last, watch.clause & !BINARY);
            }
            work += LITERAL_WORK + WATCH_WORK * seen;
            if seen < watches.len() {
                watches.drain(kept..seen);
            } else {
                watches.truncate(kept);
            }
            self.clauses.watches[lost.index()] = watches;
        }
        self.work += work as u64;
        conflict
    }
}
