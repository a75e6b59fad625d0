//! The rows and columns of a matrix that hold no entries, although they hold numbers: sums, and
//! attributes such as a population. Rows and columns are judged by one rule, each as a *line*.

use super::grid::Entry;
use super::titles::Meaning;

/// A value above this, among bits, is no small count.
const SMALL_COUNT: f64 = 9.0;

/// A row or a column.
#[derive(Default)]
pub(super) struct Line {
    pub name: Vec<u8>,
    /// Its place in the file: a line from 1, or a column from 0.
    pub place: u64,
    /// The caller says that it is data.
    pub is_kept: bool,
    /// How many of its cells are truth values or marks.
    pub words: usize,
    pub verdict: Verdict,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Verdict {
    #[default]
    Data,
    Sums,
    Unused,
    /// It may be data, or what the words say.
    Doubtful(&'static str),
}

/// Of the entries of one line that are not zero.
#[derive(Clone, Copy, Default)]
struct Profile {
    count: usize,
    /// Those that are not 1.
    others: usize,
    has_fractions: bool,
    largest: f64,
    sum: f64,
}

impl Line {
    fn is_titled_as_margin(&self) -> bool {
        !self.is_kept && (Meaning::Total.fits(&self.name) || Meaning::Attribute.fits(&self.name))
    }
}

/// Gives each row (side 0) and each column (side 1) its verdict. A set without a zero covers
/// everything, so the side of the `sets` gets the closer look.
pub(super) fn judge(sides: &mut [Vec<Line>; 2], entries: &[Entry], sets: usize) {
    // Attributes go first, as sums leave them out.
    for side in [sets, 1 - sets] {
        let (profiles, length) = profiles(sides, side, entries, Line::is_titled_as_margin);
        for (line, own) in sides[side].iter_mut().zip(profiles) {
            let is_full = own.count >= length && length > 1;
            if line.is_titled_as_margin() && !Meaning::Total.fits(&line.name) {
                line.verdict = match own.others {
                    0 if is_full && side == sets && line.words == 0 && line.name.len() > 1 => {
                        Verdict::Doubtful("an attribute")
                    }
                    1.. if is_full || own.largest > SMALL_COUNT || own.has_fractions => {
                        Verdict::Unused
                    }
                    _ => Verdict::Data,
                };
            }
        }
    }
    for side in [sets, 1 - sets] {
        find_sums(sides, side, entries);
    }
    for side in [sets, 1 - sets] {
        find_strangers(sides, side, entries, side == sets);
    }
}

/// The lines of one side, over the crossing lines that are data and not `set_aside`, and the count of those.
fn profiles(
    sides: &[Vec<Line>; 2],
    side: usize,
    entries: &[Entry],
    set_aside: fn(&Line) -> bool,
) -> (Vec<Profile>, usize) {
    let counts: Vec<bool> = sides[1 - side]
        .iter()
        .map(|line| line.verdict == Verdict::Data && !set_aside(line))
        .collect();
    let mut profiles = vec![Profile::default(); sides[side].len()];
    for entry in
        entries.iter().filter(|entry| entry.value != 0.0 && counts[entry.at[1 - side] as usize])
    {
        let profile = &mut profiles[entry.at[side] as usize];
        profile.count += 1;
        profile.others += usize::from(entry.value != 1.0);
        profile.has_fractions |= entry.value.fract() != 0.0;
        profile.largest = profile.largest.max(entry.value.abs());
        profile.sum += entry.value;
    }
    (profiles, counts.iter().filter(|&&counts| counts).count())
}

/// Looks at the lines that are titled as totals, and at the first and the last.
fn find_sums(sides: &mut [Vec<Line>; 2], side: usize, entries: &[Entry]) {
    let is_total = |line: &Line| !line.is_kept && Meaning::Total.fits(&line.name);
    let (own, length) =
        profiles(sides, side, entries, |line| !line.is_kept && Meaning::Total.fits(&line.name));
    let (crossing, _) = profiles(sides, 1 - side, entries, |_| false);
    let data: Vec<usize> =
        (0..own.len()).filter(|&at| sides[side][at].verdict == Verdict::Data).collect();
    let titled = data.iter().copied().filter(|&at| is_total(&sides[side][at]));
    let ends = data.last().into_iter().chain(data.first()).copied();
    for at in titled.take(4).chain(ends).collect::<Vec<_>>() {
        let (line, own) = (&sides[side][at], own[at]);
        let is_titled = is_total(line);
        if line.is_kept || line.verdict != Verdict::Data || data.len() < 2 {
            continue;
        }
        if !is_titled && (own.others == 0 || length < 3 || data.len() < 3) {
            continue;
        }
        let mut values = vec![0.0; crossing.len()];
        entries
            .iter()
            .filter(|entry| entry.at[side] as usize == at)
            .for_each(|entry| values[entry.at[1 - side] as usize] = entry.value);
        let is_sum = (0..values.len()).all(|other| {
            let line = &sides[1 - side][other];
            line.verdict != Verdict::Data
                || is_total(line)
                || (crossing[other].sum - 2.0 * values[other]).abs() <= 1e-6 * values[other].abs()
        });
        sides[side][at].verdict = match is_sum {
            true => Verdict::Sums,
            false if is_titled && (own.count >= length || own.others > 0) => {
                Verdict::Doubtful("totals")
            }
            false => Verdict::Data,
        };
    }
}

/// Looks for a line whose kind of value differs from that of its neighbours.
fn find_strangers(sides: &mut [Vec<Line>; 2], side: usize, entries: &[Entry], are_sets: bool) {
    let (profiles, length) = profiles(sides, side, entries, |_| false);
    let data =
        || sides[side].iter().zip(&profiles).filter(|(line, _)| line.verdict == Verdict::Data);
    let most = |test: &dyn Fn(&Line, &Profile) -> bool| {
        let count = data().filter(|(line, profile)| test(line, profile)).count();
        count > 0 && 2 * count >= data().count()
    };
    let are_bits = most(&|_, profile| profile.others == 0);
    let are_nearly_bits = most(&|_, profile| profile.others <= usize::from(length > 3));
    let are_words = most(&|line, _| line.words > 0);
    let mut largest: Vec<f64> = data().map(|(_, profile)| profile.largest).collect();
    largest.sort_by(|a, b| b.total_cmp(a));
    let second_largest = largest.get(1).copied().unwrap_or(f64::INFINITY);
    let have_zeros = most(&|_, profile| profile.count < length);
    for (line, own) in sides[side].iter_mut().zip(&profiles) {
        let is_full = own.count == length;
        let is_striking = is_full || own.largest > SMALL_COUNT || own.has_fractions;
        let differs = (are_words && line.words == 0 && own.others > 0 && are_bits)
            || (are_sets || length > 2)
                && is_striking
                && 2 * own.others > length
                && (are_bits || are_sets && are_nearly_bits)
            || are_sets
                && is_full
                && have_zeros
                && length > 2
                && own.sum > 2.0 * second_largest * length as f64;
        if differs && line.verdict == Verdict::Data && !line.is_kept {
            line.verdict = Verdict::Doubtful("counts or measures, unlike the entries beside it");
        }
    }
}
