//! The words that people put above columns, and before rows.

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

pub(crate) fn is_among(list: &str, title: &str) -> bool {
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

/// What a title, or the name of a row, may say about its role.
#[derive(Clone, Copy)]
pub(crate) enum Meaning {
    Set,
    Element,
    /// Names of any kind, those of sets and elements included.
    Name,
    /// It numbers the rows, as an empty title does.
    Index,
    Total,
    Cost,
    /// It holds costs if no column has a title of [`Self::Cost`].
    Weight,
    /// It says whether a pair counts, or how often.
    Presence,
    Distance,
    Score,
    /// What an element is worth.
    Demand,

    /// A number that describes a row: a cost, a weight, a distance, a size, or a coordinate.
    Attribute,
}

const SETS: &str = "set subset column candidate test testcase sensor site facility source from \
    station depot store shop warehouse supplier camera tower route tour probe primer";
const ELEMENTS: &str = "element item row line requirement customer target to member demand client \
    point zone gene species feature statement branch mutant destination coverage covers";
const NAMES: &str = "name id label key code vertex vertices node city town place location tract \
    geoid zip zipcode fips postcode block region area district county required forbidden protein \
    symbol snp person user airport";
const INDEXES: &str =
    "index idx row rowid fid oid objectid no nr num number n unnamed unnamed0 level0";
const TOTALS: &str = "total totals grandtotal rowtotal columntotal coltotal subtotal sum sums \
    rowsum rowsums colsum colsums all margin summe gesamt gesamtergebnis \u{3c3}";
const COSTS: &str = "cost costs price prices kosten preis fee rent expense";
const WEIGHTS: &str = "weight weights value";
const PRESENCES: &str = "value values val covered covers cover coverage covering present presence \
    hit hits count counts n freq frequency size incidence detected detects killed included";
const DISTANCES: &str =
    "distance distances dist length km m mi miles meters metres minutes time duration";
const SCORES: &str = "score scores similarity confidence correlation identity strength probability";
const ATTRIBUTES: &str = "population pop demand capacity area households residents inhabitants \
    latitude longitude lat lon lng long x y degree score priority rank year mean average avg percent share";

impl Meaning {
    pub fn fits(self, title: &[u8]) -> bool {
        if title.len() > 64 {
            return false;
        }
        let whole = plain(title);
        // As in `site_id` and `Sensors`.
        let stem = ["id", "name", "s"]
            .iter()
            .fold(&*whole, |stem, end| stem.strip_suffix(end).unwrap_or(stem));
        let names = |list| is_among(list, &whole) || is_among(list, stem);
        // As in `fixed_cost` and `CostEUR`. A name such as `pop 3` has a number beside the word.
        let has_word = |list| {
            let words = words(title);
            is_among(list, &whole)
                || words.iter().any(|word| word.len() > 2 && is_among(list, word))
                    && !words.iter().any(|word| {
                        word.len() < 4 && word.starts_with(|letter: char| letter.is_ascii_digit())
                    })
        };
        match self {
            Self::Set => names(SETS),
            Self::Element => names(ELEMENTS),
            Self::Name => {
                [SETS, ELEMENTS, NAMES].into_iter().any(names)
                    || ends_like_a_name(title)
                    || !title.is_empty() && Self::Index.fits(title)
            }
            Self::Index => whole.is_empty() || is_among(INDEXES, &whole),
            Self::Total => is_among(TOTALS, &whole),
            Self::Cost => has_word(COSTS),
            Self::Weight => is_among(WEIGHTS, &whole),
            Self::Presence => has_word(PRESENCES) || title == b"0",
            Self::Distance => has_word(DISTANCES),
            Self::Demand => has_word("population pop demand households residents inhabitants"),
            Self::Score => has_word(SCORES),
            // `demand_id` names a place, and `demand` describes it.
            Self::Attribute if ends_like_a_name(title) => false,
            Self::Attribute => [COSTS, WEIGHTS, DISTANCES, ATTRIBUTES, "count counts size"]
                .into_iter()
                .any(has_word),
        }
    }
}

/// The title that R makes of a name: a dot for each sign, and an X before a digit.
pub(crate) fn as_in_r(name: &[u8]) -> Vec<u8> {
    let is_kept = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii();
    let prefix = name
        .first()
        .filter(|byte| byte.is_ascii() && !byte.is_ascii_alphabetic() && **byte != b'.')
        .map(|_| b'X');
    prefix
        .into_iter()
        .chain(name.iter().map(|&byte| if is_kept(byte) { byte } else { b'.' }))
        .collect()
}

fn ends_like_a_name(title: &[u8]) -> bool {
    words(title).last().is_some_and(|word| is_among("id name code", word))
}

/// The first column with a title for sets, and the first one with a title for elements.
pub(crate) fn sides(titles: &[impl AsRef<[u8]>]) -> [Option<usize>; 2] {
    // These also name columns that stand beside the two.
    let is_weak = |title: &[u8]| {
        [Meaning::Index, Meaning::Attribute, Meaning::Presence]
            .iter()
            .any(|meaning| meaning.fits(title))
    };
    [Meaning::Set, Meaning::Element].map(|meaning| {
        let places = (0..titles.len()).filter(|&at| meaning.fits(titles[at].as_ref()));
        places.min_by_key(|&at| is_weak(titles[at].as_ref()))
    })
}

/// The words of a title in lower case. One starts after a sign, at a capital, and at a number.
pub(crate) fn words(title: &[u8]) -> Vec<String> {
    let (mut words, mut last) = (Vec::new(), ' ');
    for letter in String::from_utf8_lossy(title).chars() {
        let starts = !last.is_alphanumeric()
            || (letter.is_uppercase() && !last.is_uppercase())
            || letter.is_numeric() != last.is_numeric();
        if letter.is_alphanumeric() {
            words.extend(starts.then(String::new));
            words.last_mut().into_iter().for_each(|word| word.extend(letter.to_lowercase()));
        }
        last = letter;
    }
    words
}
