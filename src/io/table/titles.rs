//! The words that people put above the columns of an edge list.

/// Pairs of titles that name the ends of an edge wherever they stand.
const ENDS: [[&str; 2]; 10] = [
    ["source", "target"],
    ["from", "to"],
    ["src", "dst"],
    ["src", "dest"],
    ["src", "tgt"],
    ["src", "trg"],
    ["source", "destination"],
    ["source", "dest"],
    ["origin", "destination"],
    ["subject", "object"],
];
/// What may stand before or after those, as in `FromNodeId`.
const AFFIXES: [&str; 9] =
    ["", "id", "node", "nodeid", "vertex", "vertexid", "name", "label", "user"];
/// Titles that mean vertices if both of the first two columns have one.
const ROLES: &str = "actor alter author boss callee caller child citing cited city dependency \
    dependent ego employee end first follower followee followed following friend head item left \
    manager movie neighbor neighbour node origin package parent person receiver recipient right \
    second sender sink source start supervisor tail target user vertex";
/// Titles of columns that hold no vertices.
const OTHERS: &str = "count edge edgeid index row time timestamp type unnamed0 weight";

/// Letters and digits only, in lower case.
pub(crate) fn plain(title: &[u8]) -> String {
    let letters = String::from_utf8_lossy(title);
    letters.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The plain titles of a row.
pub(crate) fn of(row: &[&[u8]]) -> Vec<String> {
    row.iter().take(256).map(|title| plain(title)).collect()
}

fn is_among(list: &str, title: &str) -> bool {
    list.split(' ').any(|word| word == title)
}

/// What is left of `title` without `word` at its start or end, if that is a known affix.
fn affix<'a>(title: &'a str, word: &str) -> Option<&'a str> {
    [title.strip_prefix(word), title.strip_suffix(word)]
        .into_iter()
        .flatten()
        .find(|rest| AFFIXES.contains(rest))
}

/// The columns with titles like `source` and `target`.
pub(crate) fn ends(titles: &[String]) -> Option<[usize; 2]> {
    ENDS.iter().find_map(|[first, second]| {
        titles.iter().enumerate().find_map(|(left, title)| {
            let rest = affix(title, first)?;
            Some([left, titles.iter().position(|title| affix(title, second) == Some(rest))?])
        })
    })
}

/// The common start of titles like `node1` and `node2`, `gene_a` and `gene_b`, or `u` and `v`.
pub(crate) fn stem<'a>(first: &'a str, second: &str) -> Option<&'a str> {
    let pairs = [('1', '2'), ('0', '1'), ('a', 'b'), ('u', 'v'), ('i', 'j')];
    pairs.into_iter().find_map(|(one, two)| {
        let stem =
            first.strip_suffix(one).filter(|&stem| second.strip_suffix(two) == Some(stem))?;
        (stem.starts_with(char::is_alphabetic) || (stem.is_empty() && one > 'a')).then_some(stem)
    })
}

pub(crate) fn is_role(title: &str) -> bool {
    ROLES.split(' ').any(|role| affix(title, role).is_some())
}

/// The two columns of vertices under these titles.
pub(crate) fn columns(titles: &[String]) -> [usize; 2] {
    let is_pair = |left: usize| {
        matches!(&titles[left..], [first, second, ..]
            if stem(first, second).is_some() || (is_role(first) && is_role(second)))
    };
    let ends = ends(titles);
    if is_pair(0) && ends != Some([1, 0]) {
        return [0, 1];
    }
    let is_other = |&column: &usize| {
        let title = titles[column].as_str();
        title.is_empty() || is_among(OTHERS, title) || (title == "id" && is_pair(column + 1))
    };
    let mut left = (0..titles.len()).filter(|column| !is_other(column));
    ends.or_else(|| Some([left.next()?, left.next()?])).unwrap_or([0, 1])
}

/// Whether the titles of these columns say that they hold the ends.
pub(crate) fn name_ends(titles: &[String], columns: [usize; 2]) -> bool {
    let [Some(first), Some(second)] = columns.map(|column| titles.get(column)) else {
        return false;
    };
    // V1 and V2, or a and b, are what programs call any two columns.
    let is_stem = |stem: &str| {
        stem.len() > 3 && !["column", "field", "unnamed"].contains(&stem) || stem == "id"
    };
    ends(titles) == Some(columns)
        || stem(first, second).is_some_and(is_stem)
        || (is_role(first) && is_role(second))
}
