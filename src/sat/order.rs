//! The order of decisions: a heap of the variables in scope, by their part in recent conflicts.

use super::Variable;

const LARGEST: f32 = 1e30;
/// In place of a position in the heap.
const TAKEN: u32 = u32::MAX - 1;
const OUTSIDE: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct VariableOrder {
    /// The bits of the activity above those of the inverted variable, so that ties go to the first.
    heap: Vec<u64>,
    positions: Vec<u32>,
    activities: Vec<f32>,
    scope: Vec<Variable>,
    increment: f32,
    decay: f32,
}

impl VariableOrder {
    pub fn new(decay: f32) -> Self {
        Self { increment: 1.0, decay, ..Self::default() }
    }

    pub fn add_variable(&mut self) {
        self.positions.push(OUTSIDE);
        self.activities.push(0.0);
    }

    /// Returns the work done.
    pub fn set_scope(&mut self, variables: impl Iterator<Item = Variable>) -> u64 {
        self.heap.clear();
        self.scope.drain(..).for_each(|variable| self.positions[variable as usize] = OUTSIDE);
        variables.for_each(|variable| self.widen(variable));
        30 * self.scope.len() as u64
    }

    #[inline]
    fn widen(&mut self, variable: Variable) {
        if self.positions[variable as usize] == OUTSIDE {
            self.positions[variable as usize] = TAKEN;
            self.scope.push(variable);
            self.insert(variable);
        }
    }

    pub fn activity(&self, variable: Variable) -> f32 {
        self.activities[variable as usize]
    }

    #[inline]
    pub fn insert(&mut self, variable: Variable) {
        if self.positions[variable as usize] == TAKEN {
            self.heap.push(0);
            self.raise(self.heap.len() - 1, variable);
        }
    }

    pub fn first(&self) -> Option<Variable> {
        self.heap.first().map(|&entry| !entry as Variable)
    }

    pub fn pop(&mut self) {
        self.positions[!self.heap.swap_remove(0) as Variable as usize] = TAKEN;
        let Some(&moved) = self.heap.first() else { return };
        let mut at = 0;
        while let Some(left) = self.heap.get(2 * at + 1) {
            let child = 2 * at
                + 1
                + usize::from(self.heap.get(2 * at + 2).is_some_and(|right| right > left));
            if self.heap[child] <= moved {
                break;
            }
            self.place(at, self.heap[child]);
            at = child;
        }
        self.place(at, moved);
    }

    #[inline]
    pub fn bump(&mut self, variable: Variable) {
        self.activities[variable as usize] += self.increment;
        let at = self.positions[variable as usize];
        if at < TAKEN {
            self.raise(at as usize, variable);
        }
    }

    /// Ends a conflict.
    pub fn age(&mut self) {
        self.increment /= self.decay;
        if self.increment > LARGEST {
            // Numbers too small to be normal would be slow.
            let scaled = |activity: f32| if activity > 1e-6 { activity / LARGEST } else { 0.0 };
            self.activities.iter_mut().for_each(|activity| *activity = scaled(*activity));
            for entry in std::mem::take(&mut self.heap) {
                self.positions[!entry as Variable as usize] = TAKEN;
                self.insert(!entry as Variable);
            }
            self.increment /= LARGEST;
        }
    }

    fn raise(&mut self, mut at: usize, variable: Variable) {
        let entry =
            u64::from(self.activities[variable as usize].to_bits()) << 32 | u64::from(!variable);
        while at > 0 && self.heap[(at - 1) / 2] < entry {
            self.place(at, self.heap[(at - 1) / 2]);
            at = (at - 1) / 2;
        }
        self.place(at, entry);
    }

    fn place(&mut self, at: usize, entry: u64) {
        self.heap[at] = entry;
        self.positions[!entry as Variable as usize] = at as u32;
    }
}
