//! The rows and columns of a matrix that hold no entries, although they hold numbers: sums, and
//! attributes such as a population. Rows and columns are judged by one rule, each as a *line*.

use fxhash::FxHashSet;

use super::axes;
use super::grid::Entry;
use super::titles::{self, Meaning};
use crate::model::radius::Measure;

/// A value above this, among bits, is no small count.
const SMALL_COUNT: f64 = 9.0;
/// Values of so many times the size of others are of another kind.
const FAR_LARGER: f64 = 3.0;
/// More values than this do not count upwards by chance.
const LONG_COUNT: usize = 7;
/// The lines of one kind of title that are compared with the whole matrix.
const MOST_TITLED: usize = 4;

/// A row or a column.
#[derive(Default)]
pub(crate) struct Line {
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
pub(crate) enum Verdict {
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
    fractions: usize,
    /// Both without their signs.
    least: f64,
    largest: f64,
    sum: f64,
}

impl Profile {
    fn of(value: f64) -> Self {
        Self {
            count: 1,
            others: usize::from(value != 1.0),
            fractions: usize::from(value.fract() != 0.0),
            least: value.abs(),
            largest: value.abs(),
            sum: value,
        }
    }

    fn with(self, other: &Self) -> Self {
        if self.count == 0 || other.count == 0 {
            return if self.count == 0 { *other } else { self };
        }
        Self {
            count: self.count + other.count,
            others: self.others + other.others,
            fractions: self.fractions + other.fractions,
            least: self.least.min(other.least),
            largest: self.largest.max(other.largest),
            sum: self.sum + other.sum,
        }
    }

    /// Whether its values are of another size or kind than the `rest`.
    fn stands_apart_from(&self, rest: &Self) -> bool {
        let is_larger = self.sum > FAR_LARGER * rest.largest * self.count as f64;
        let is_smaller = FAR_LARGER * self.largest < rest.least;
        let is_only_whole = self.fractions == 0 && 4 * rest.fractions >= 3 * rest.count;
        let is_only_fractional = 2 * self.fractions > self.count && rest.fractions == 0;
        self.count > 0
            && rest.count > 0
            && (is_larger
                || self.count > 1 && is_only_fractional
                || self.count > 2 && (is_smaller || is_only_whole))
    }
}

/// What has both a row and a column is a vertex, or else their totals.
pub(crate) fn keep_vertices([rows, columns]: &mut [Vec<Line>; 2]) {
    let is_square = rows.len() == columns.len();
    let names = |lines: &[Line]| -> FxHashSet<Vec<u8>> {
        lines.iter().map(|line| line.name.clone()).collect()
    };
    let (of_rows, of_columns) = (names(rows), names(columns));
    for (lines, others) in [(rows, of_columns), (columns, of_rows)] {
        for line in lines {
            line.is_kept |=
                !Meaning::Total.fits(&line.name) && (is_square || others.contains(&line.name));
        }
    }
}

impl Line {
    fn is_titled_as_margin(&self) -> bool {
        !self.is_kept && (Meaning::Total.fits(&self.name) || Meaning::Attribute.fits(&self.name))
    }
}

/// Gives each row (side 0) and each column (side 1) its verdict. A set without a zero covers
/// everything, so the side of the `sets` gets the closer look. A name alone never drops a line: its values have to
/// agree.
pub(crate) fn judge(
    sides: &mut [Vec<Line>; 2],
    entries: &[Entry],
    sets: usize,
    measure: Option<Measure>,
) {
    // Attributes go first, as sums leave them out.
    for side in [sets, 1 - sets] {
        find_counter(sides, side, entries);
        find_attributes(sides, side, entries, side == sets, measure);
    }
    for side in [sets, 1 - sets] {
        find_sums(sides, side, entries);
    }
    // Among distances, 0 and 1 are no bits, and a line of large ones covers nothing.
    for side in [sets, 1 - sets].into_iter().filter(|_| measure != Some(Measure::Distance)) {
        find_outliers(sides, side, entries, side == sets);
    }
}

/// The value of a line in each crossing line.
fn values(sides: &[Vec<Line>; 2], side: usize, at: usize, entries: &[Entry]) -> Vec<f64> {
    let mut values = vec![0.0; sides[1 - side].len()];
    entries
        .iter()
        .filter(|entry| entry.at[side] as usize == at)
        .for_each(|entry| values[entry.at[1 - side] as usize] = entry.value);
    values
}

/// Looks for a line that numbers the crossing ones: the first, or one that is called so.
fn find_counter(sides: &mut [Vec<Line>; 2], side: usize, entries: &[Entry]) {
    let is_titled = |line: &Line| {
        titles::words(&line.name)
            .iter()
            .any(|word| word == "id" || Meaning::Index.fits(word.as_bytes()))
    };
    let titled = (0..sides[side].len()).filter(|&at| is_titled(&sides[side][at])).take(MOST_TITLED);
    for at in titled.chain((side == 1).then_some(0)).collect::<Vec<_>>() {
        let Some(line) =
            sides[side].get(at).filter(|line| !line.is_kept && line.verdict == Verdict::Data)
        else {
            continue;
        };
        let mut own = values(sides, side, at, entries);
        let is_in_order = own.is_sorted();
        own.sort_by(f64::total_cmp);
        let counts = own.len() > 2
            && (own[0] == 0.0 || own[0] == 1.0)
            && own.windows(2).all(|pair| pair[1] - pair[0] == 1.0);
        let has_fractions = || entries.iter().any(|entry| entry.value.fract() != 0.0);
        sides[side][at].verdict = match counts {
            true if is_titled(line) && own.len() > 3 => Verdict::Unused,
            true if is_titled(line)
                || is_in_order && (own.len() > LONG_COUNT || own.len() > 3 && has_fractions()) =>
            {
                Verdict::Doubtful("a counter")
            }
            _ => Verdict::Data,
        };
    }
}

/// Looks at the lines that are titled as attributes.
fn find_attributes(
    sides: &mut [Vec<Line>; 2],
    side: usize,
    entries: &[Entry],
    are_sets: bool,
    measure: Option<Measure>,
) {
    let (profiles, length) = profiles(sides, side, entries, Line::is_titled_as_margin);
    let lines = &mut sides[side];
    let plain = lines
        .iter()
        .zip(&profiles)
        .filter(|(line, _)| !line.is_titled_as_margin() && line.verdict == Verdict::Data);
    let rest = plain.fold(Profile::default(), |all, (_, own)| all.with(own));
    let titles: Vec<&[u8]> =
        lines.iter().filter(|line| line.is_titled_as_margin()).map(|line| &line.name[..]).collect();
    let has_coordinates = axes::are_among(&titles);
    let are_bits = measure.is_none() && 2 * rest.others <= rest.count;
    for (line, own) in lines.iter_mut().zip(profiles) {
        if !line.is_titled_as_margin()
            || Meaning::Total.fits(&line.name)
            || line.verdict != Verdict::Data
        {
            continue;
        }
        let is_full = own.count >= length && length > 1;
        // A name such as `Long Beach` only has such a word in it.
        let is_plainly_titled = line.name.len() > 1
            && (titles::words(&line.name).len() == 1 || !line.name[0].is_ascii_uppercase());
        let differs = if are_bits {
            own.others > 0 && (is_full || own.largest > SMALL_COUNT || own.fractions > 0)
        } else {
            own.stands_apart_from(&rest)
                || has_coordinates && axes::is_plain(&line.name) && own.fractions > 0
        };
        let could_be_one = if are_bits {
            own.others == 0 && is_full && are_sets && line.words == 0
        } else {
            measure.is_some() || is_full
        };
        line.verdict = match differs {
            true if are_bits || is_plainly_titled || own.least > FAR_LARGER * rest.largest => {
                Verdict::Unused
            }
            true => Verdict::Doubtful("an attribute"),
            false if could_be_one && is_plainly_titled => Verdict::Doubtful("an attribute"),
            false => Verdict::Data,
        };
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
        *profile = profile.with(&Profile::of(entry.value));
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
    for at in titled.take(MOST_TITLED).chain(ends).collect::<Vec<_>>() {
        let (line, own) = (&sides[side][at], own[at]);
        let is_titled = is_total(line);
        if line.is_kept || line.verdict != Verdict::Data || data.len() < 2 {
            continue;
        }
        if !is_titled && (own.others == 0 || length < 3 || data.len() < 3) {
            continue;
        }
        let values = values(sides, side, at, entries);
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
fn find_outliers(sides: &mut [Vec<Line>; 2], side: usize, entries: &[Entry], are_sets: bool) {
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
        let is_striking = is_full || own.largest > SMALL_COUNT || own.fractions > 0;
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
