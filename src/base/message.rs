//! The words of an error or a warning, as a value. A front end renders its parts once, in its own
//! terms, and never searches the result: what a user has named stays what it is.

use std::fmt;

use super::setting::{Advice, Argument, Setting};
use super::words::shown;

/// A sentence in parts. It is displayed with the settings in backticks, such as `` `format(mtx)` ``.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Message(Vec<Part>);

/// A part of a [`Message`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Part {
    /// Words that are the same in every front end.
    Text(String),
    /// A name from the input.
    Name(Name),
    /// A line of the input, from 1. It is displayed as `line 7`.
    Line(u64),
    /// Settings that go together.
    Advice(Vec<Advice>),
}

/// A name from the input. It is displayed on one line, and cut short if it is quoted and long.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Name {
    /// As the input spells it.
    pub text: Vec<u8>,
    /// The vertex or set that has it, if it is known.
    pub set: Option<u32>,
    /// The same for an element.
    pub element: Option<u32>,
    is_quoted: bool,
}

impl Name {
    pub(crate) fn quoted(text: impl AsRef<[u8]>) -> Self {
        Self { text: text.as_ref().into(), set: None, element: None, is_quoted: true }
    }

    pub(crate) fn of_set(self, set: u32) -> Self {
        Self { set: Some(set), ..self }
    }

    pub(crate) fn of_element(self, element: u32) -> Self {
        Self { element: Some(element), ..self }
    }

    pub(crate) fn without_quotes(self) -> Self {
        Self { is_quoted: false, ..self }
    }
}

impl fmt::Display for Name {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_quoted {
            out.write_str(&shown(&self.text))
        } else {
            out.write_str(&String::from_utf8_lossy(&self.text))
        }
    }
}

/// Builds a [`Message`] as `format!` builds text: each `{}` takes the next argument.
macro_rules! message {
    ($template:literal $(, $argument:expr)* $(,)?) => {{
        use $crate::base::message::{Message, holes};
        const { assert!(holes($template) == <[&str]>::len(&[$(stringify!($argument)),*])) };
        Message::filled($template, [$(Message::from($argument)),*])
    }};
}
pub(crate) use message;

/// How many `{}` a template has.
pub(crate) const fn holes(template: &str) -> usize {
    let mut rest = template.as_bytes();
    let mut count = 0;
    while let [first, others @ ..] = rest {
        count += (*first == b'{') as usize;
        rest = others;
    }
    count
}

impl Message {
    /// Its parts, in order.
    pub fn parts(&self) -> &[Part] {
        &self.0
    }

    pub(crate) fn filled<const N: usize>(template: &str, arguments: [Self; N]) -> Self {
        let mut message = Self::default();
        let mut arguments = arguments.into_iter();
        for text in template.split("{}") {
            message.push(text);
            message.push(arguments.next().unwrap_or_default());
        }
        message
    }

    pub(crate) fn push(&mut self, more: impl Into<Self>) {
        self.0.extend(more.into().0);
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn joined(items: impl IntoIterator<Item: Into<Self>>, joint: &str) -> Self {
        let mut message = Self::default();
        for item in items {
            if !message.is_empty() {
                message.push(joint);
            }
            message.push(item);
        }
        message
    }
}

impl fmt::Display for Message {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|part| part.fmt(out))
    }
}

impl fmt::Display for Part {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => out.write_str(text),
            Self::Name(name) => name.fmt(out),
            Self::Line(line) => write!(out, "line {line}"),
            Self::Advice(all) => {
                out.write_str(&all.iter().map(as_method).collect::<Vec<_>>().join(" "))
            }
        }
    }
}

fn as_method(advice: &Advice) -> String {
    let name = advice.setting.name();
    let arguments: Vec<String> = advice.arguments.iter().map(Argument::to_string).collect();
    if arguments.is_empty() {
        format!("`{name}`")
    } else {
        format!("`{name}({})`", arguments.join(","))
    }
}

impl fmt::Display for Argument {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Switch(is_on) => is_on.fmt(out),
            Self::Number(text)
            | Self::Text(text)
            | Self::Name(text)
            | Self::Column(_, Some(text)) => text.fmt(out),
            Self::Column(number, None) => number.fmt(out),
            Self::Line(line) => line.fmt(out),
            Self::Placeholder(word) => word.fmt(out),
        }
    }
}

impl From<Part> for Message {
    fn from(part: Part) -> Self {
        Self(vec![part])
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        if text.is_empty() { Self::default() } else { Part::Text(text).into() }
    }
}

impl From<Name> for Message {
    fn from(name: Name) -> Self {
        Part::Name(name).into()
    }
}

impl From<Setting> for Message {
    fn from(setting: Setting) -> Self {
        setting.alone().into()
    }
}

impl From<Advice> for Message {
    fn from(advice: Advice) -> Self {
        [advice].into()
    }
}

impl<const N: usize> From<[Advice; N]> for Message {
    fn from(all: [Advice; N]) -> Self {
        Part::Advice(all.into()).into()
    }
}

impl<T: Into<Message>> From<Option<T>> for Message {
    fn from(words: Option<T>) -> Self {
        words.map(Into::into).unwrap_or_default()
    }
}

macro_rules! from_displayed {
    ($($kind:ty),*) => {$(
        impl From<$kind> for Message {
            fn from(value: $kind) -> Self {
                value.to_string().into()
            }
        }
    )*};
}
from_displayed!(&str, u8, u32, u64, usize);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_that_looks_like_a_setting_or_a_hole_stays_a_name() {
        let advice = [Setting::HeaderRow.to(true), Setting::Transpose.alone()];
        let message =
            message!("{} on {}: pass {}", Name::quoted("`total` {}"), Part::Line(3), advice);
        assert_eq!(
            message.to_string(),
            "'`total` {}' on line 3: pass `header_row(true)` `transpose`"
        );
        assert_eq!(
            message.parts().iter().filter(|part| matches!(part, Part::Advice(_))).count(),
            1
        );
    }
}
