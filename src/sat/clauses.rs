//! The clauses in one arena, and their watches. A clause is watched on its first two literals.
//!
//! Only the *tail* of the arena, from the first learned clause on, is ever moved, so thinning
//! takes no time for a large given formula.

use super::Literal;

/// The position of a clause in the arena.
pub(super) type ClauseRef = u32;
pub(super) const NO_CLAUSE: ClauseRef = u32::MAX;
/// Set in a watch whose clause has just two literals, so that the blocker is all the rest of it.
pub(super) const BINARY: u32 = 1 << 31;

/// A clause is its length, its glue, the round in which it was last used, and its literals.
pub(super) const HEAD: usize = 3;
const GIVEN: u32 = 0;
/// The learned clauses before the first thinning, and more for each further one: speed against memory.
pub(super) const ROUNDS: Rounds = Rounds { first: 2000, growth: 30 };
/// Glues, and the rounds that a clause of at most that glue is kept without being used.
const TIERS: [[u32; 2]; 3] = [[2, 12], [5, 3], [u32::MAX, 0]];
/// The words of all learned clauses: the memory limit.
const MOST_WORDS: usize = 1 << 24;

#[derive(Clone, Copy)]
pub(super) struct Watch {
    /// While this literal of the clause is true, the clause need not be looked at.
    pub blocker: Literal,
    pub clause: u32,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Rounds {
    pub first: u32,
    pub growth: u32,
}

#[derive(Default)]
pub(super) struct Clauses {
    pub rounds: Rounds,
    pub arena: Vec<u32>,
    /// Per literal, the clauses to visit when it becomes false.
    pub watches: Vec<Vec<Watch>>,
    tail: usize,
    count: usize,
    round: u32,
    learned_in_round: u32,
}

impl Clauses {
    pub fn add_variable(&mut self) {
        self.watches.extend([Vec::new(), Vec::new()]);
    }

    pub fn bytes(&self) -> usize {
        4 * self.arena.len() + 24 * self.count
    }

    #[inline(always)]
    pub fn literals(&self, clause: ClauseRef) -> impl ExactSizeIterator<Item = Literal> + Clone {
        let start = clause as usize + HEAD;
        self.arena[start..start + self.arena[clause as usize] as usize]
            .iter()
            .map(|&code| Literal(code))
    }

    #[inline(always)]
    pub fn literal(&self, clause: ClauseRef, index: usize) -> Literal {
        Literal(self.arena[clause as usize + HEAD + index])
    }

    /// A learned clause has a glue: the number of decision levels that it spans.
    pub fn add(&mut self, literals: &[Literal], glue: Option<u32>) -> ClauseRef {
        let clause = self.arena.len();
        assert!(clause + HEAD + literals.len() < BINARY as usize, "the formula is too large");
        self.arena.extend([literals.len() as u32, glue.unwrap_or(GIVEN), self.round]);
        self.arena.extend(literals.iter().map(|literal| literal.0));
        self.attach(clause);
        self.learned_in_round += u32::from(glue.is_some());
        if glue.is_none() && self.tail == clause {
            self.tail = self.arena.len();
        }
        clause as ClauseRef
    }

    fn attach(&mut self, clause: usize) {
        let [first, second] = [0, 1].map(|index| Literal(self.arena[clause + HEAD + index]));
        let clause = clause as u32 | if self.arena[clause] == 2 { BINARY } else { 0 };
        self.watches[first.index()].push(Watch { blocker: second, clause });
        self.watches[second.index()].push(Watch { blocker: first, clause });
        self.count += 1;
    }

    #[inline]
    pub fn note_use(&mut self, clause: ClauseRef) {
        self.arena[clause as usize + 2] = self.round + 1;
    }

    pub fn is_due(&self) -> bool {
        self.learned_in_round >= self.rounds.first + self.rounds.growth * self.round
            || self.arena.len() - self.tail > MOST_WORDS
    }

    /// Drops the learned clauses that have not been used lately. No variable may have a value.
    /// Returns the work done, as `forget` does.
    pub fn thin(&mut self) -> u64 {
        let round = self.round;
        let mut room = MOST_WORDS / 2;
        self.round += 1;
        self.retain(|length, glue, used| {
            let patience = TIERS.iter().find(|tier| glue <= tier[0]).map_or(0, |tier| tier[1]);
            let is_kept = used + patience > round && room >= HEAD + length;
            room -= if is_kept { HEAD + length } else { 0 };
            is_kept
        })
    }

    pub fn forget(&mut self) -> u64 {
        self.round = 0;
        self.retain(|_, _, _| false)
    }

    /// `keeps` gets the length, glue and last use of each learned clause, the newest first.
    fn retain(&mut self, mut keeps: impl FnMut(usize, u32, u32) -> bool) -> u64 {
        let tail = self.tail as u32;
        let old = self.arena.split_off(self.tail);
        let mut clauses = Vec::new();
        let mut rest = &old[..];
        while let Some(&length) = rest.first() {
            clauses.push(&rest[..HEAD + length as usize]);
            rest = &rest[HEAD + length as usize..];
        }
        let mut watched: Vec<u32> =
            clauses.iter().flat_map(|clause| [clause[HEAD], clause[HEAD + 1]]).collect();
        watched.sort_unstable();
        watched.dedup();
        let mut work = old.len() + 100 * clauses.len();
        for literal in watched {
            work += self.watches[literal as usize].len();
            self.watches[literal as usize].retain(|watch| watch.clause & !BINARY < tail);
        }
        self.count -= clauses.len();
        self.learned_in_round = 0;
        clauses.reverse();
        clauses
            .retain(|clause| clause[1] == GIVEN || keeps(clause[0] as usize, clause[1], clause[2]));
        clauses.reverse();
        clauses.sort_by_key(|clause| clause[1] != GIVEN);
        for clause in clauses {
            let start = self.arena.len();
            self.arena.extend_from_slice(clause);
            self.attach(start);
            self.tail = if clause[1] == GIVEN { self.arena.len() } else { self.tail };
        }
        work as u64
    }
}
