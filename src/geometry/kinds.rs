//! Partition refinement. Two items are of one *kind* while each ball so far holds both or neither.

/// Kind 0 is that of the items in no ball.
pub(super) struct Kinds {
    pub of: Vec<u32>,
    /// For each kind, the one that its items within the last ball have moved to.
    successors: Vec<u32>,
    /// The first kind that the present ball has made.
    first_new: u32,
}

impl Kinds {
    pub fn new(items: usize) -> Self {
        Self { of: vec![0; items], successors: vec![0], first_new: 1 }
    }

    /// All kinds are below this.
    pub fn count(&self) -> usize {
        self.successors.len()
    }

    pub fn begin_ball(&mut self) {
        self.first_new = self.successors.len() as u32;
    }

    /// Each item of the ball is added once.
    #[inline]
    pub fn add(&mut self, item: usize) {
        let kind = self.of[item] as usize;
        if self.successors[kind] < self.first_new {
            self.successors[kind] = self.successors.len() as u32;
            self.successors.push(0);
        }
        self.of[item] = self.successors[kind];
    }

    /// Numbers the kinds that are left in the order of their first items.
    pub fn compact(&mut self) {
        let mut numbers = vec![0; self.count()];
        let mut count = 0;
        for kind in self.of.iter_mut().filter(|kind| **kind != 0) {
            if numbers[*kind as usize] == 0 {
                count += 1;
                numbers[*kind as usize] = count;
            }
            *kind = numbers[*kind as usize];
        }
        self.successors = vec![0; count as usize + 1];
    }
}
