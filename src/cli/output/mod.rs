//! What a run writes: the answer and its checkpoints, the report, and progress.

pub mod checkpoint;
pub mod destination;
pub mod progress;
pub mod report;
