//! The tokens of GML: brackets, bare words, and strings that may span lines.

use crate::base::error::Error;
use crate::base::words::check_token;
use crate::base::words::{Words, is_blank, is_number};
use crate::io::stream::scanner::Scanner;

/// The longest string. Editors embed images in them.
const MAX_STRING_BYTES: usize = 1 << 24;

/// The longest value with blanks but without quotes.
const MAX_UNQUOTED_BYTES: usize = 1 << 10;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Token {
    Open,
    Close,
    Word,
    String,
    End,
}

pub(crate) struct Tokens<'s, 'a> {
    scanner: &'s mut Scanner<'a>,
    /// The current line, and how much of it has been read.
    line: Vec<u8>,
    at: usize,
    /// The text of the last word or string, with its character references unresolved.
    pub text: Vec<u8>,
}

impl<'s, 'a> Tokens<'s, 'a> {
    pub fn new(scanner: &'s mut Scanner<'a>) -> Self {
        Self { scanner, line: Vec::new(), at: 0, text: Vec::new() }
    }

    pub fn line(&self) -> u64 {
        self.scanner.line()
    }

    fn next_line(&mut self) -> Result<bool, Error> {
        self.line.clear();
        self.at = 0;
        let Some(line) = self.scanner.next_line()? else { return Ok(false) };
        self.line.try_reserve(line.text.len())?;
        self.line.extend_from_slice(line.text);
        Ok(true)
    }

    pub fn next(&mut self) -> Result<Token, Error> {
        self.text.clear();
        loop {
            self.at += 1;
            match self.line.get(self.at - 1) {
                None | Some(b'#') => {
                    if !self.next_line()? {
                        return Ok(Token::End);
                    }
                }
                Some(&byte) if is_blank(byte) => {}
                Some(b'[') => return Ok(Token::Open),
                Some(b']') => return Ok(Token::Close),
                Some(b'"') => return self.string(),
                Some(_) => {
                    let rest = &self.line[self.at - 1..];
                    let ends = |&byte: &u8| is_blank(byte) || matches!(byte, b'[' | b']' | b'"');
                    let length = rest.iter().position(ends).unwrap_or(rest.len());
                    check_token(length)?;
                    self.text.extend_from_slice(&rest[..length]);
                    self.at += length - 1;
                    return Ok(Token::Word);
                }
            }
        }
    }

    /// Takes the rest of the line into the last word, unless it holds further keys and values.
    /// Gephi leaves an id with blanks unquoted.
    pub fn extend_word(&mut self, is_key: impl Fn(&[u8]) -> bool) {
        let rest = self.line[self.at..].trim_ascii_end();
        if rest.len() > MAX_UNQUOTED_BYTES {
            return;
        }
        let words: Vec<_> = Words::new(rest, 0).take(2).collect();
        let is_pair = matches!(words[..], [key, value] if is_key(key) || is_number(value));
        if !words.is_empty() && !is_pair && !rest.iter().any(|byte| b"[]\"#".contains(byte)) {
            self.text.extend_from_slice(rest);
            self.at += rest.len();
        }
    }

    fn string(&mut self) -> Result<Token, Error> {
        let first_line = self.line();
        loop {
            let rest = &self.line[self.at..];
            let quote = memchr::memchr(b'"', rest);
            let part = &rest[..quote.unwrap_or(rest.len())];
            if self.text.len() + part.len() > MAX_STRING_BYTES {
                return Err(Error::too_long("a string", MAX_STRING_BYTES).at(first_line));
            }
            self.text.extend_from_slice(part);
            if let Some(quote) = quote {
                self.at += quote + 1;
                return Ok(Token::String);
            }
            self.text.push(b' ');
            if !self.next_line()? {
                return Err(Error::malformed(first_line, "a string starts here and never ends"));
            }
        }
    }
}
