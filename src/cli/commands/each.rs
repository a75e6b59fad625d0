//! `domset each`.

use std::io::{self, Write};
use std::time::Instant;

use domset::{GraphRow, Options, Question};

use super::setup;
use crate::cli::args::EachArgs;
use crate::cli::input_file::InputFile;
use crate::cli::output::destination::Output;
use crate::cli::output::overwriting;
use crate::cli::process::waiting::{self, Limits, PIPE_BYTES};
use crate::cli::{Failure, say};

/// Writes whole rows only, so that a reader never gets half of one.
struct RowWriter<'a> {
    out: &'a mut dyn Write,
    has_sets: bool,
    pending: Vec<u8>,
}

#[derive(Default)]
struct Totals {
    graphs: u64,
    unproved: u64,
}

fn push_number(text: &mut Vec<u8>, number: usize) {
    if number >= 10 {
        push_number(text, number / 10);
    }
    text.push(b'0' + (number % 10) as u8);
}

impl RowWriter<'_> {
    fn write(&mut self, rows: &[GraphRow]) -> io::Result<()> {
        for row in rows {
            let before = self.pending.len();
            self.push(row);
            if self.pending.len() > PIPE_BYTES {
                self.out.write_all(self.pending.drain(..before).as_slice())?;
            }
        }
        self.out.write_all(self.pending.drain(..).as_slice())
    }

    fn push(&mut self, row: &GraphRow) {
        let text = &mut self.pending;
        text.extend(row.graph.as_bytes());
        text.push(b'\t');
        match row.vertices {
            None => text.extend(b"none"),
            Some(set) => {
                if row.lower_bound < set.len() {
                    push_number(text, row.lower_bound);
                    text.extend(b"..");
                }
                push_number(text, set.len());
            }
        }
        if self.has_sets {
            text.push(b'\t');
            for (place, &vertex) in row.vertices.unwrap_or_default().iter().enumerate() {
                text.extend((place > 0).then_some(b' '));
                push_number(text, vertex as usize + 1);
            }
        }
        text.push(b'\n');
    }
}

impl Totals {
    fn add(&mut self, row: &GraphRow, input: &InputFile) {
        self.graphs += 1;
        self.unproved += u64::from(row.vertices.is_some_and(|set| row.lower_bound < set.len()));

        if let Some(fault) = row.fault {
            say(format_args!(
                "{input}:{}: internal error: {fault}; giving the last good answer",
                row.line
            ));
        }
    }
}

fn question(args: &EachArgs) -> Question {
    Question::default()
        .with_distance(args.distance)
        .with_total(args.total)
        .with_connected(args.connected)
        .with_independent(args.independent)
        .with_times(args.times)
        .with_exempt_chosen(args.exempt_chosen)
}

pub fn run(args: &EachArgs, start: Instant) -> Result<(), Failure> {
    let options = args.time_limit.into_iter().fold(args.common.options(), Options::with_time_limit);
    setup::begin(&options.stop)?;
    let input = InputFile::graph(args.file.as_deref())?;
    overwriting::check(std::iter::once(input.clone()), &[], &Output::STDOUT, &[])?;
    waiting::limit(Limits { stop: options.stop.clone(), deadline: None, binds_stdout: false });
    let mut tally = Totals::default();
    let mut solved = Ok(());
    let mut is_unwanted = false;
    Output::STDOUT.write_with(|out| {
        let mut table = RowWriter { out, has_sets: args.sets, pending: Vec::new() };
        let mut written = Ok(());
        let on_rows = |rows: &[GraphRow]| {
            rows.iter().for_each(|row| tally.add(row, &input));
            if written.is_ok() {
                written = table.write(rows);
            }
            if written.is_err() {
                options.stop.request();
            }
        };
        solved = setup::without_panic_messages(|| {
            question(args).solve_each(input.source(), !args.undirected, &options, on_rows)
        });
        is_unwanted = written.is_err();
        written
    })?;
    solved.map_err(|error| input.failure(&error))?;
    let is_cut = options.stop.is_requested();
    let is_worth_a_word =
        args.common.shows_progress() || !args.common.quiet && (is_cut || tally.unproved > 0);
    if is_worth_a_word && !is_unwanted {
        let Totals { graphs, unproved, .. } = tally;
        let noun = if graphs == 1 { "graph" } else { "graphs" };
        let ending = if is_cut { "; a signal ended the run" } else { "" };
        say(format_args!(
            "{graphs} {noun}, {unproved} without a proof, in {:.2} s{ending}",
            start.elapsed().as_secs_f64()
        ));
    }
    Ok(())
}
