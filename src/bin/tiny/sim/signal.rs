//! One value that changes from tick to tick, and so one column.

use std::ops::RangeInclusive;
use std::rc::Rc;

use super::number;

pub struct Signal {
    /// As its column is headed, such as `ring[0]`.
    pub name: String,
    pub role: Role,
    pub kind: Kind,
    pub range: RangeInclusive<i64>,
}

/// Where a signal's values come from.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// From a column.
    Input,
    /// From `--set`.
    Held,
    State,
    Output,
}

#[derive(Clone, PartialEq)]
pub enum Kind {
    Number,
    /// It is 0 or 1. An image does not say whether that is a `bool`.
    Flag,
    /// With the names of its variants.
    Enum(Rc<[String]>),
}

impl Signal {
    /// Whether it has this name, or is an element of a buffer that has.
    pub fn is_within(&self, name: &str) -> bool {
        self.name == name || self.name.strip_prefix(name).is_some_and(|rest| rest.starts_with('['))
    }

    pub fn spell(&self, value: i64) -> String {
        let Kind::Enum(variants) = &self.kind else { return value.to_string() };
        let variant = usize::try_from(value).ok().and_then(|place| variants.get(place));
        variant.map_or_else(|| value.to_string(), String::clone)
    }

    /// The value that some text spells. The error completes a sentence that starts with the text.
    pub fn parse(&self, text: &str) -> Result<i64, String> {
        let value = match text.parse() {
            Ok(value) => value,
            Err(_) => self.parse_unusual(text)?,
        };
        match i64::try_from(value) {
            Ok(value) if self.range.contains(&value) => Ok(value),
            _ => Err(format!(
                "is outside {}..={}, the range of `{}`",
                self.range.start(),
                self.range.end(),
                self.name
            )),
        }
    }

    fn parse_unusual(&self, text: &str) -> Result<i128, String> {
        let lower = text.to_lowercase();
        match (&self.kind, lower.as_str()) {
            (Kind::Enum(variants), _)
                if !text.starts_with(|first: char| first.is_ascii_digit()) =>
            {
                let name = text.rsplit("::").next().unwrap_or(text);
                let exact = variants.iter().position(|variant| variant == name);
                let mut alike = (0..variants.len())
                    .filter(|&place| variants[place].to_lowercase() == name.to_lowercase());
                let place = exact.or(alike.next().filter(|_| alike.next().is_none()));
                let listed = || variants[..variants.len().min(12)].join(", ");
                place
                    .map(|place| place as i128)
                    .ok_or_else(|| format!("is not one of the variants, which are {}", listed()))
            }
            (Kind::Flag, "true" | "yes" | "on") => Ok(1),
            (Kind::Flag, "false" | "no" | "off") => Ok(0),
            _ => number::parse(&lower).map_err(String::from),
        }
    }
}
