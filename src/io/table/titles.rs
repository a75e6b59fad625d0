//! The conventional titles, and what they declare. Case, blanks, underscores and camelCase do not matter.
//!
//! The lists are short on purpose. A title is added only when a widely used program writes it.

/// Only so many columns are searched for a pair of titles, so that a wide matrix costs nothing.
const MOST_COLUMNS: usize = 256;

/// What the rows under a pair of titles are.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Relation {
    Edges,
    /// Only a listed pair is in reach.
    Trips,
    /// A set and an element.
    Cover,
}

const PAIRS: [(&str, &str, Relation); 9] = [
    ("source", "target", Relation::Edges),
    ("from", "to", Relation::Edges),
    ("src", "dst", Relation::Edges),
    ("u", "v", Relation::Edges),
    ("origin", "destination", Relation::Trips),
    ("set", "element", Relation::Cover),
    ("site", "place", Relation::Cover),
    ("facility", "demand", Relation::Cover),
    ("test", "line", Relation::Cover),
];
/// What may stand before or after those, as in `OriginOID`.
const AFFIXES: [&str; 8] = ["", "s", "id", "oid", "index", "name", "node", "nodeid"];
/// A stem has four letters or more, or is one of these.
const SHORT_STEMS: [&str; 3] = ["id", "bus", "snp"];

pub(crate) const NAMES: &[&str] =
    &["name", "id", "label", "vertex", "node", "set", "element", "site", "place"];
/// These only veto: they show that an element may stand before its set.
pub(crate) const SETS: &[&str] =
    &["set", "test", "site", "facility", "sensor", "station", "depot", "store"];
pub(crate) const ELEMENTS: &[&str] =
    &["element", "item", "line", "place", "demand", "customer", "requirement", "gene"];
pub(crate) const TOTALS: &[&str] =
    &["total", "totals", "grandtotal", "sum", "all", "summe", "gesamt"];
pub(crate) const COSTS: &[&str] = &["cost", "costs", "price"];
pub(crate) const WEIGHTS: &[&str] = &["weight", "population", "demand"];
pub(crate) const SCORES: &[&str] = &["score", "similarity", "confidence", "correlation", "weight"];
pub(crate) const DISTANCES: &[&str] = &[
    "distance",
    "dist",
    "length",
    "time",
    "duration",
    "weight",
    "km",
    "kilometers",
    "meters",
    "metres",
    "miles",
    "minutes",
    "seconds",
];

/// Letters and digits only, in lower case.
pub(crate) fn plain(title: &[u8]) -> String {
    words(title).concat()
}

/// The words of a title in lower case. One starts after a sign, at a capital, and at a number.
pub(crate) fn words(title: &[u8]) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    let mut last = ' ';
    for letter in String::from_utf8_lossy(title).chars() {
        let goes_on = last.is_alphanumeric()
            && letter.is_numeric() == last.is_numeric()
            && (last.is_uppercase() || !letter.is_uppercase());
        match words.last_mut() {
            _ if !letter.is_alphanumeric() => {}
            Some(word) if goes_on => word.extend(letter.to_lowercase()),
            _ => words.push(letter.to_lowercase().collect()),
        }
        last = letter;
    }
    words
}

pub(crate) fn is_one_of(list: &[&str], title: &[u8]) -> bool {
    list.contains(&&*plain(title))
}

/// As `fixed_cost` and `Total_Time` do.
pub(crate) fn has_word(list: &[&str], title: &[u8]) -> bool {
    is_one_of(list, title) || words(title).iter().any(|word| list.contains(&&**word))
}

/// As `stop_id`, `OBJECTID` and `Town Name` do.
pub(crate) fn ends_like_a_name(title: &[u8]) -> bool {
    let title = plain(title);
    title.ends_with("id") || title.ends_with("name")
}

fn all_plain(titles: &[impl AsRef<[u8]>]) -> Vec<String> {
    titles.iter().take(MOST_COLUMNS).map(|title| plain(title.as_ref())).collect()
}

/// The columns under a pair such as `source` and `target`. Two titles with the same affix come first.
pub(crate) fn pair(titles: &[impl AsRef<[u8]>]) -> Option<([usize; 2], Relation)> {
    let titles = all_plain(titles);
    let find = |word: &str, affix: &str| {
        let is_it =
            |title: &String| title.strip_prefix(word).or(title.strip_suffix(word)) == Some(affix);
        // `us` and `vs` are no `u` and `v`.
        titles.iter().position(is_it).filter(|_| word.len() > 1 || affix.is_empty())
    };
    PAIRS.into_iter().find_map(|(first, second, relation)| {
        let alike = AFFIXES
            .into_iter()
            .find_map(|affix| Some((find(first, affix)?, find(second, affix)?, affix)));
        let any = |word: &str| AFFIXES.into_iter().find_map(|affix| find(word, affix));
        let (left, right, affix) = alike.or_else(|| Some((any(first)?, any(second)?, "id")))?;
        // Routers write `from_id` and `from_index`.
        let is_trips = first == "from" && !affix.is_empty() && !affix.starts_with("node");
        Some(([left, right], if is_trips { Relation::Trips } else { relation }))
    })
}

/// Each two columns whose titles are one stem with 1 and 2, 0 and 1, or A and B, where no third title has that stem.
pub(crate) fn stem_pairs(titles: &[impl AsRef<[u8]>]) -> Vec<[usize; 2]> {
    let titles = all_plain(titles);
    let pair_from = |(left, title): (usize, &String)| {
        let [_, second, third] = ["012", "123", "abc"]
            .map(|marks| [&marks[..1], &marks[1..2], &marks[2..]])
            .into_iter()
            .find(|[first, ..]| title.ends_with(first))?;
        let stem = &title[..title.len() - 1];
        let find = |mark: &str| titles.iter().position(|own| own.strip_prefix(stem) == Some(mark));
        let is_word =
            stem.len() > 3 && stem.starts_with(char::is_alphabetic) || SHORT_STEMS.contains(&stem);
        // These are what programs call any columns.
        let is_made_up = ["column", "field", "unnamed"].contains(&stem);
        let has_others = find(third).is_some() || second == "2" && find("0").is_some();
        Some([left, find(second).filter(|_| is_word && !is_made_up && !has_others)?])
    };
    titles.iter().enumerate().filter_map(pair_from).collect()
}

/// What two titles say about their coordinates.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum AxisKind {
    Degrees,
    Plane,
    /// `x` and `y` may be either.
    Open,
}

/// For each kind, the words for the axis that runs east, and for the one that runs north.
const AXES: [(AxisKind, [&[&str]; 2]); 3] = [
    (AxisKind::Degrees, [&["lon", "lng", "long", "longitude"], &["lat", "latitude"]]),
    (AxisKind::Plane, [&["easting"], &["northing"]]),
    (AxisKind::Open, [&["x", "xcoord"], &["y", "ycoord"]]),
];

/// The pairs of columns whose titles differ just in the word for their axis, as `stop_lon` and `stop_lat` do. The one
/// that runs east comes first. A pair without further words outranks the others of its kind.
pub(crate) fn axes(titles: &[impl AsRef<[u8]>]) -> Vec<([usize; 2], AxisKind)> {
    let all: Vec<Vec<String>> =
        titles.iter().take(MOST_COLUMNS).map(|title| words(title.as_ref())).collect();
    // Each column that has one of the words, with its other words.
    let having = |list: &[&str]| -> Vec<(usize, String)> {
        let rest = |words: &Vec<String>| {
            let at = words.iter().position(|word| list.contains(&&**word))?;
            Some([&words[..at], &words[at + 1..]].concat().concat())
        };
        all.iter().enumerate().filter_map(|(column, words)| Some((column, rest(words)?))).collect()
    };
    let mut found = Vec::new();
    for (kind, [east, north]) in AXES {
        let [easts, norths] = [east, north].map(having);
        let both = easts.iter().flat_map(|east| norths.iter().map(move |north| (east, north)));
        // pandas calls the two sides of a join `id_x` and `id_y`.
        let mut pairs: Vec<_> =
            both.filter(|(east, north)| east.1 == north.1 && !NAMES.contains(&&*east.1)).collect();
        if pairs.iter().any(|(east, _)| east.1.is_empty()) {
            pairs.retain(|(east, _)| east.1.is_empty());
        }
        found.extend(pairs.into_iter().map(|(east, north)| ([east.0, north.0], kind)));
    }
    found
}

/// Whether the title of a column that the caller has named runs east, and its kind. Here a part of a word is enough.
pub(crate) fn axis(title: &[u8]) -> Option<(bool, AxisKind)> {
    let whole = AXES.into_iter().find_map(|(kind, sides)| {
        sides.iter().position(|list| has_word(list, title)).map(|side| (side == 0, kind))
    });
    let title = plain(title);
    let is_east = title.contains("lon") || title.contains("lng");
    whole.or((is_east != title.contains("lat")).then_some((is_east, AxisKind::Degrees)))
}

/// What a name has in common with its title in a matrix. R writes a dot for each sign, and an X before a digit.
pub(crate) fn loose(name: &[u8]) -> Vec<u8> {
    let is_kept = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii();
    let prefix = name.first().is_some_and(u8::is_ascii_digit).then_some(b'x');
    prefix
        .into_iter()
        .chain(
            name.iter().map(|&byte| if is_kept(byte) { byte.to_ascii_lowercase() } else { b'.' }),
        )
        .collect()
}
