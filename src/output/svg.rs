//! What the map and the charts have in common. Lengths are in half pixels, so whole numbers are fine enough.

use std::fmt::{Arguments, Write};

pub(super) const WIDTH: f64 = 2000.0;
/// Colours that stay apart for the colour-blind (Okabe and Ito).
pub(super) const BLUE: &str = "#0072b2";
pub(super) const RED: &str = "#d55e00";
pub(super) const GREY: &str = "#888";

pub(super) struct Svg(String);

/// As the text of an element. XML has no way to write most control characters.
pub(super) fn escaped(text: &str) -> String {
    let is_illegal =
        |letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}');
    html_escape::encode_text(&text.replace(is_illegal, "\u{fffd}")).into_owned()
}

/// The largest of 1, 2 and 5 times a power of ten that is at most `most`, and its decimals.
pub(super) fn round_step(most: f64) -> (f64, usize) {
    let exponent = most.log10().floor();
    let factor = [5.0, 2.0].into_iter().find(|factor| factor * 10f64.powf(exponent) <= most);
    (factor.unwrap_or(1.0) * 10f64.powf(exponent), (-exponent).max(0.0) as usize)
}

impl Svg {
    /// A second line of the title is smaller.
    pub fn new(height: f64, title: &str) -> Self {
        let mut svg = Self(String::new());
        svg.add(format_args!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{}" height="{:.0}" viewBox="0 0 {WIDTH} {height:.0}" font-family="sans-serif" font-size="28">"#,
            WIDTH / 2.0,
            height / 2.0
        ));
        svg.add(format_args!(r#"<rect width="100%" height="100%" fill="white"/>"#));
        for (line, (y, largest)) in title.splitn(2, '\n').zip([(58.0, 42), (100.0, 26)]) {
            // A letter is about 0.6 of its height wide.
            let size = (3100 / line.chars().count().max(1)).min(largest);
            svg.text([50.0, y], &format!(r#"font-size="{size}""#), line);
        }
        svg
    }

    pub fn add(&mut self, line: Arguments) {
        _ = writeln!(self.0, "{line}");
    }

    pub fn text(&mut self, [x, y]: [f64; 2], style: &str, text: &str) {
        self.add(format_args!(r#"<text x="{x:.0}" y="{y:.0}" {style}>{}</text>"#, escaped(text)));
    }

    pub fn path(&mut self, steps: &str, colour: &str, width: f64) {
        self.add(format_args!(
            r#"<path d="{steps}" fill="none" stroke="{colour}" stroke-width="{width:.1}" stroke-linecap="round" stroke-linejoin="round"/>"#
        ));
    }

    /// A row of colours, each with what it stands for.
    pub fn legend(&mut self, y: f64, entries: &[(&str, &str)]) {
        let mut x = 60.0;
        for (colour, meaning) in entries {
            self.path(&format!("M{x:.0} {:.0}h.1", y - 10.0), colour, 20.0);
            self.text([x + 22.0, y], "", meaning);
            x += 70.0 + 16.0 * meaning.chars().count() as f64;
        }
    }

    pub fn finish(self) -> String {
        self.0 + "</svg>\n"
    }
}
