//! What a run writes: the answer and its checkpoints, the report, the assignment, the plot, and progress.

pub mod checkpoint;
pub mod destination;
pub mod earlier;
pub mod endings;
pub mod overwriting;
pub mod progress;
pub mod report;
pub mod results;
