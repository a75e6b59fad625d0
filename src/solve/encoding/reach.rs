//! What one vertex dominates under a question.

use crate::base::meter::Meter;
use crate::cover::Instance;
use crate::model::question::Question;

pub(super) struct Reach<'a> {
    input: &'a Instance,
    question: &'a Question,
    /// All false between calls.
    is_found: Vec<bool>,
    found: Vec<u32>,
    /// Where those of each number of steps end in `found`, from 0 steps on.
    ends: Vec<usize>,
}

impl<'a> Reach<'a> {
    pub fn new(input: &'a Instance, question: &'a Question) -> Self {
        Self {
            input,
            question,
            is_found: vec![false; input.element_count()],
            found: Vec::new(),
            ends: Vec::new(),
        }
    }

    /// For each element, whether one of `vertices` is within the distance of it. Here a vertex counts for itself.
    pub fn flags_of_all(&self, vertices: &[u32]) -> Vec<bool> {
        let mut is_reached = vec![false; self.input.element_count()];
        if self.question.distance == 0 {
            vertices.iter().for_each(|&vertex| is_reached[vertex as usize] = true);
        }
        let mut front = vertices.to_vec();
        let mut steps = 0..self.question.distance;
        while !front.is_empty() && steps.next().is_some() {
            let near =
                front.iter().flat_map(|&vertex| self.input.by_set().bare.row(vertex)).copied();
            front = near
                .filter(|&next| !std::mem::replace(&mut is_reached[next as usize], true))
                .collect();
        }
        is_reached
    }

    /// The same as [`of`](Self::of), each with its steps. Those of the vertex itself may be 1.
    pub fn with_steps(&mut self, vertex: u32, meter: &mut Meter) -> Vec<(u32, f64)> {
        let reached = self.of(vertex, meter).to_vec();
        let steps = |place: usize| self.ends.partition_point(|&end| end <= place).max(1) as f64;
        (usize::from(self.question.total)..)
            .zip(reached)
            .map(|(place, own)| (own, steps(place)))
            .collect()
    }

    /// It is incomplete if the run ends.
    pub fn of(&mut self, vertex: u32, meter: &mut Meter) -> &[u32] {
        let Self { input, question, is_found, found, ends } = self;
        ends.clear();
        if question.distance == 1 && !question.total {
            meter.spend(4 * input.by_set().bare.row(vertex).len() as u64);
            return input.by_set().bare.row(vertex);
        }
        found.clear();
        found.push(vertex);
        is_found[vertex as usize] = true;
        let (mut steps, mut done) = (0..question.distance, 0);
        while done < found.len() && steps.next().is_some() {
            ends.push(found.len());
            let front = std::mem::replace(&mut done, found.len())..found.len();
            for index in front {
                let row = input.by_set().bare.row(found[index]);
                if meter.spend(10 + 4 * row.len() as u64) {
                    found.extend(
                        row.iter().filter(|&&next| {
                            !std::mem::replace(&mut is_found[next as usize], true)
                        }),
                    );
                }
            }
        }
        found.iter().for_each(|&reached| is_found[reached as usize] = false);
        &found[usize::from(question.total)..]
    }
}
