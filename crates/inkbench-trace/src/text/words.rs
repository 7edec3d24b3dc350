//! Reads the words of one line of a trace.

use std::fmt::Display;
use std::ops::Range;
use std::time::Duration;

use inkbench_input::{InputError, did_you_mean};
use inkbench_measure::parse_duration;

use crate::limits::MAX_RUN;

/// A line without its comment, taken word by word.
#[derive(Clone)]
pub(super) struct Words<'a> {
    number: usize,
    /// With its comment, to show in a message.
    whole: &'a str,
    text: &'a str,
    /// The word that was taken last.
    word: Range<usize>,
}

fn separates(character: char) -> bool {
    character.is_whitespace() || matches!(character, ',' | ';' | '\u{200b}' | '\u{1a}')
}

impl<'a> Words<'a> {
    pub fn new(number: usize, whole: &'a str) -> Self {
        let text = whole.split_once('#').map_or(whole, |(code, _)| code);
        Self {
            number,
            whole,
            text,
            word: 0..0,
        }
    }

    /// A mistake in the word that was taken last.
    pub fn mistake(&self, cause: impl Display, help: impl Display) -> InputError {
        let error = InputError::new(cause).with_help(help);
        error.showing(self.number, self.whole, self.word.clone())
    }

    /// The last word, shortened for a message.
    fn quoted(&self) -> String {
        format!(
            "`{}`",
            self.text[self.word.clone()]
                .chars()
                .take(40)
                .collect::<String>()
        )
    }

    pub fn comment(&self) -> Option<&'a str> {
        self.whole.get(self.text.len() + 1..)
    }

    /// All that has not been taken.
    pub fn rest(&self) -> &'a str {
        self.text[self.word.end..].trim_start_matches(separates)
    }

    pub fn take_rest(&mut self) -> &'a str {
        self.take(self.rest().len()).trim_end_matches(separates)
    }

    fn take(&mut self, length: usize) -> &'a str {
        let start = self.text.len() - self.rest().len();
        self.word = start..start + length;
        &self.text[self.word.clone()]
    }

    fn take_until(&mut self, ends: impl Fn(char) -> bool) -> Option<&'a str> {
        let rest = self.rest();
        let length = rest.find(ends).unwrap_or(rest.len());
        (length > 0).then(|| self.take(length))
    }

    pub fn word(&mut self) -> Option<&'a str> {
        self.take_until(separates)
    }

    /// Takes the next word if it is `keyword`.
    pub fn skip(&mut self, keyword: &str) -> bool {
        let mut ahead = self.clone();
        let found = ahead
            .word()
            .is_some_and(|word| word.eq_ignore_ascii_case(keyword));
        if found {
            *self = ahead;
        }
        found
    }

    pub fn one_of(&mut self, keywords: &[&'static str]) -> Result<&'static str, InputError> {
        let Some(word) = self.word() else {
            return Err(self.mistake(
                "the line is incomplete",
                format!("add one of: {}", keywords.join(", ")),
            ));
        };
        let found = keywords
            .iter()
            .find(|keyword| keyword.eq_ignore_ascii_case(word));
        found.copied().ok_or_else(|| {
            self.mistake(
                format!("{} is not expected here", self.quoted()),
                did_you_mean(word, keywords.iter().copied()),
            )
        })
    }

    /// The next word as `parse` reads it. `what` names it, with an example.
    pub fn value<T>(
        &mut self,
        what: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<T, InputError> {
        let word = self.word().ok_or_else(|| self.missing(what))?;
        parse(word).ok_or_else(|| self.unreadable(what))
    }

    fn missing(&self, what: &str) -> InputError {
        self.mistake("the line is incomplete", format!("write {what}"))
    }

    fn unreadable(&self, what: &str) -> InputError {
        let cause = format!("{} cannot be read", self.quoted());
        self.mistake(cause, format!("write {what}"))
    }

    /// A number and its unit, which may follow after a space.
    pub fn quantity<T>(
        &mut self,
        what: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<T, InputError> {
        let rest = self.rest();
        let digits = rest
            .find(|c: char| !c.is_ascii_digit())
            .unwrap_or(rest.len());
        let decimals = rest[digits..].strip_prefix(',').map_or(0, |after| {
            after.bytes().take_while(u8::is_ascii_digit).count()
        });
        let number = if decimals > 0 { digits + 1 } else { digits };
        let word_end =
            |from: usize| from + rest[from..].find(separates).unwrap_or(rest.len() - from);
        let short = word_end(number);
        let long = word_end(rest.len() - rest[short..].trim_start().len());
        let read = |length: usize| parse(&rest[..length].replace(',', "."));
        let (length, value) =
            read(long).map_or_else(|| (short, read(short)), |value| (long, Some(value)));
        if length == 0 {
            return Err(self.missing(what));
        }
        self.take(length);
        if decimals == 3 && (1..=3).contains(&digits) && !rest.starts_with('0') {
            return Err(self.mistake(
                format!(
                    "the comma in {} could mark decimals or thousands",
                    self.quoted()
                ),
                "write a decimal point, or leave the comma out",
            ));
        }
        value.ok_or_else(|| self.unreadable(what))
    }

    pub fn time(&mut self) -> Result<Duration, InputError> {
        self.quantity("a time with ns, us, ms or s, such as 20.1ms", |text| {
            parse_duration(text).ok()
        })
    }

    /// Zero unless `keyword` is next.
    pub fn time_after(&mut self, keyword: &str) -> Result<Duration, InputError> {
        match self.skip(keyword) {
            true => self.time(),
            false => Ok(Duration::ZERO),
        }
    }

    pub fn byte(&mut self) -> Result<u8, InputError> {
        self.value(BYTE, hex_byte)
    }

    pub fn address(&mut self) -> Result<u8, InputError> {
        self.value("a 7-bit address in hexadecimal, such as 4F", |word| {
            hex_byte(word).filter(|address| *address < 0x80)
        })
    }

    /// The next byte and how often it repeats, if the line has more.
    pub fn run(&mut self) -> Result<Option<(u8, usize)>, InputError> {
        let Some(word) = self.take_until(|c| separates(c) || c == '*') else {
            return Ok(None);
        };
        let byte = hex_byte(word).ok_or_else(|| self.unreadable(BYTE))?;
        if !self.rest().starts_with('*') {
            return Ok(Some((byte, 1)));
        }
        self.take(1);
        let what = format!("a decimal count up to the limit of {MAX_RUN}, such as FF*4736");
        let count = self.value(&what, |word| {
            word.parse()
                .ok()
                .filter(|count| (1..=MAX_RUN).contains(count))
        })?;
        Ok(Some((byte, count)))
    }

    pub fn finish(&mut self) -> Result<(), InputError> {
        match self.word() {
            None => Ok(()),
            Some(_) => Err(self.mistake(
                format!("{} is one word too many", self.quoted()),
                "put each event on a line of its own, and `#` before a comment",
            )),
        }
    }
}

const BYTE: &str =
    "each byte in hexadecimal, such as A5 or 0xA5, with spaces or commas between bytes";

fn hex_byte(word: &str) -> Option<u8> {
    let digits = word
        .strip_prefix("0x")
        .or_else(|| word.strip_prefix("0X"))
        .unwrap_or(word);
    let plain = digits.len() <= 2 && !digits.starts_with('+');
    u8::from_str_radix(digits, 16).ok().filter(|_| plain)
}
