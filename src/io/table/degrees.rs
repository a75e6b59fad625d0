//! An angle as people write it: `52.5N`, `N 52° 30.5'` or `52°30'15" N`.

/// The letters for the two directions of a latitude, and of a longitude.
const HEMISPHERES: [[u8; 2]; 2] = [*b"NS", *b"EW"];

/// The degrees, and the axis if a letter tells it: 0 for a latitude, and 1 for a longitude.
pub(crate) fn parse(text: &[u8]) -> Option<(f64, Option<usize>)> {
    let text = String::from_utf8_lossy(text).replace('\u{2212}', "-").replace(',', ".");
    let (letter, rest) = match text.trim().as_bytes() {
        [letter, rest @ ..] | [rest @ .., letter] if letter.is_ascii_alphabetic() => {
            (Some(letter.to_ascii_uppercase()), rest)
        }
        rest => (None, rest),
    };
    let hemisphere = match letter {
        Some(letter) => Some((0..4).find(|at| HEMISPHERES.as_flattened()[*at] == letter)?),
        None => None,
    };
    let rest = str::from_utf8(rest).ok()?.trim();
    let (is_negative, rest) = rest.strip_prefix('-').map_or((false, rest), |rest| (true, rest));
    // A file in a code page has its degree sign as a byte that is not UTF-8.
    let has_degree_sign = rest.contains(['\u{b0}', '\u{ba}', '\u{fffd}']);
    if !has_degree_sign && hemisphere.is_none() || is_negative && hemisphere.is_some() {
        return None;
    }
    let is_mark =
        |sign: char| " :'\"\u{b0}\u{ba}\u{fffd}\u{2019}\u{201d}\u{2032}\u{2033}".contains(sign);
    let is_decimal = |part: &&str| part.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    let parts = rest.split(is_mark).filter(|part| !part.is_empty());
    let parts: Vec<f64> =
        parts.map(|part| Some(part).filter(is_decimal)?.parse().ok()).collect::<Option<_>>()?;
    let (_, leading) = parts.split_last()?;
    if parts.len() > 3
        || leading.iter().any(|part| part.fract() != 0.0)
        || parts[1..].iter().any(|&part| part > 60.0)
    {
        return None;
    }
    let degrees = parts.iter().rfold(0.0, |finer, part| part + finer / 60.0);
    let is_negative = is_negative || hemisphere.is_some_and(|at| at % 2 == 1);
    Some((if is_negative { -degrees } else { degrees }, hemisphere.map(|at| at / 2)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn degrees_minutes_and_seconds_are_read_with_their_hemisphere() {
        for (text, angle) in [
            ("52.5N", Some((52.5, Some(0)))),
            ("S 52\u{b0} 30'", Some((-52.5, Some(0)))),
            ("8\u{b0}07'30\"w", Some((-8.125, Some(1)))),
            ("-0\u{b0}30\u{2032}", Some((-0.5, None))),
            ("8:30:00E", Some((8.5, Some(1)))),
            ("52 30", None),
            ("52\u{b0}75'N", None),
            ("-52.5S", None),
            ("52.5\u{b0}30'", None),
            ("12A", None),
            ("N", None),
        ] {
            assert_eq!(parse(text.as_bytes()), angle, "{text}");
        }
    }
}
