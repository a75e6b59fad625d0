//! What a numeric cell of a workbook shows. Formats that only round it or adorn it change nothing.

/// The formats that change what a number means.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum NumberFormat {
    /// Zeros and hyphens, as for postcodes.
    Padded(String),
    /// A duration in one unit, of which a day has so many.
    Elapsed(f64),
}

impl NumberFormat {
    pub fn of(code: &str) -> Option<Self> {
        let code = code.split(';').next()?.replace(['\\', '"'], "").to_ascii_lowercase();
        match code.split('.').next()? {
            "[h]" | "[hh]" => Some(Self::Elapsed(24.0)),
            "[m]" | "[mm]" => Some(Self::Elapsed(24.0 * 60.0)),
            "[s]" | "[ss]" => Some(Self::Elapsed(24.0 * 60.0 * 60.0)),
            _ if code.starts_with("00") && code.bytes().all(|byte| b"0-".contains(&byte)) => {
                Some(Self::Padded(code))
            }
            _ => None,
        }
    }
}

/// A spreadsheet shows 15 digits, so that 0.7 + 0.1 is 0.8.
pub(super) fn shown(number: f64, format: Option<&NumberFormat>) -> String {
    match format {
        Some(NumberFormat::Padded(pattern)) if number >= 0.0 && number.fract() == 0.0 => {
            let mut digits = number.to_string();
            let signs = pattern
                .chars()
                .rev()
                .map(|sign| if sign == '0' { digits.pop().unwrap_or('0') } else { sign });
            let reversed: Vec<char> = signs.collect();
            digits.extend(reversed.into_iter().rev());
            digits
        }
        Some(NumberFormat::Elapsed(per_day)) => {
            format!("{:.11e}", number * per_day).parse().unwrap_or(number).to_string()
        }
        _ if number.fract() == 0.0 => number.to_string(),
        _ => format!("{number:.14e}").parse().unwrap_or(number).to_string(),
    }
}

/// A duration of so many days, in a format of several units.
pub(super) fn as_clock(days: f64) -> String {
    let seconds = (days.abs() * 86_400.0).round() as u64;
    format!("{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_what_its_format_shows() {
        for (number, code, text) in [
            (501.0, "00000", "00501"),
            (1234567.0, "00000", "1234567"),
            (5011234.0, "00000\\-0000", "00501-1234"),
            (50.0 / 1440.0, "[m]", "50"),
            (0.0625, "[h]", "1.5"),
            (0.7 + 0.1, "General", "0.8"),
            (12.345, "0.0 \"km\"", "12.345"),
            (1234567890123456.0, "0", "1234567890123456"),
        ] {
            assert_eq!(shown(number, NumberFormat::of(code).as_ref()), text);
        }
        assert_eq!(as_clock(1.03125), "24:45:00");
    }
}
