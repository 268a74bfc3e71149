//! The pairs in records whose fields have names, as those of JSON Lines and TMX do.

use super::dialect::{SAMPLE_BYTES, SAMPLE_ROWS};
use super::names::{Meaning, without_region};
use super::script::{Script, is_prose};
use super::sides::{self, Field, Pairs, Wanted};
use morphcut_runtime::{Error, Result, Source};
use std::collections::BTreeMap;

/// The line on which a record ends, and the name and text of each of its fields, in the file's order.
pub(super) type Record = (u64, Vec<(String, String)>);

/// What picks a field from a record.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Key {
    /// A language in any region, as `ar` for `AR-EG`.
    Language(String),
    Name(String),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Names {
    /// Any keys. A record that has text under none of those chosen is of another kind.
    Keys,
    /// Language tags. A record may be in other languages than those chosen.
    Languages,
}

impl Names {
    fn language(self, name: &str) -> &str {
        match self {
            Self::Keys => without_region(name).unwrap_or(name),
            Self::Languages => name.split(['-', '_']).next().unwrap_or(name),
        }
    }

    fn picks(self, key: &Key, name: &str) -> bool {
        match key {
            Key::Language(code) => self.language(name).eq_ignore_ascii_case(code),
            Key::Name(own) => name.eq_ignore_ascii_case(own),
        }
    }
}

fn trimmed(text: &str) -> &str {
    text.trim_matches([' ', '\t', '\r', '\n'])
}

pub(super) fn pairs(
    file: &Source,
    mut records: impl Iterator<Item = Result<Record>> + 'static,
    naming: Names,
    wanted: &Wanted,
) -> Result<Pairs> {
    let mut sample = Vec::new();
    let mut bytes = 0;
    while sample.len() < SAMPLE_ROWS
        && bytes < SAMPLE_BYTES
        && let Some(record) = records.next().transpose()?
    {
        bytes += record
            .1
            .iter()
            .map(|(name, text)| name.len() + text.len())
            .sum::<usize>();
        sample.push(record);
    }
    // Lists have numbers for names, and may have a header.
    let is_header = |(_, fields): &Record| {
        fields.iter().all(|(name, text)| {
            name.parse::<u32>().is_ok()
                && Meaning::of(text).is_known
                && Script::of(text) == Script::Latin
        })
    };
    if sample
        .first()
        .is_some_and(|first| first.1.len() > 1 && is_header(first))
    {
        sample.remove(0);
    }
    let (keys, fields): (Vec<Key>, Vec<Field<'_>>) = fields(&sample, naming).into_iter().unzip();
    let chosen = sides::choose(&fields, wanted).map_err(|error| error.in_file(file.name()))?;
    let names = chosen.map(|index| fields[index].label());
    let keys = chosen.map(|index| keys[index].clone());
    let (file, labels) = (file.name().to_owned(), names.join(" nor "));
    let pairs = sample
        .into_iter()
        .map(Ok)
        .chain(records)
        .map(move |record| {
            let (line, record) = record?;
            let text_of = |key: &Key| {
                let texts = record
                    .iter()
                    .filter(|(name, _)| naming.picks(key, name))
                    .map(|(_, text)| trimmed(text));
                texts.reduce(|first, next| if first.is_empty() { next } else { first })
            };
            let pair = keys.each_ref().map(text_of);
            if naming == Names::Keys
                && pair == [None; 2]
                && record.iter().any(|(_, text)| is_prose(text))
            {
                let cause = format!("the record has text, but neither the field {labels}");
                return Err(Error::input(
                    cause,
                    "give every record the same fields, or remove the line",
                )
                .at(&file, line));
            }
            Ok(pair.map(|text| text.unwrap_or_default().to_owned()))
        });
    let reading = if naming == Names::Keys {
        "JSON Lines"
    } else {
        "TMX"
    };
    Ok(Pairs {
        reading: reading.into(),
        names,
        pairs: Box::new(pairs),
    })
}

/// A field for each language, if no record has it in two regions, and one for each whole name.
fn fields(sample: &[Record], naming: Names) -> Vec<(Key, Field<'_>)> {
    #[derive(Default)]
    struct Seen<'a> {
        name: &'a str,
        number: usize,
        texts: Vec<(usize, &'a str)>,
        /// The last record that had it, and its whole name there.
        last: Option<(usize, &'a str)>,
        has_two_regions: bool,
    }
    let mut all: BTreeMap<Key, Seen<'_>> = BTreeMap::new();
    // The fullest record numbers the fields, since another may lack some.
    let fullest = (0..sample.len())
        .rev()
        .max_by_key(|&index| sample[index].1.len());
    for (index, (_, record)) in sample.iter().enumerate() {
        for ((name, text), number) in record.iter().zip(1..) {
            let language = naming.language(name);
            for (key, shown) in [
                (Key::Language(language.to_lowercase()), language),
                (Key::Name(name.to_lowercase()), name),
            ] {
                let seen = all.entry(key).or_insert_with(|| Seen {
                    name: shown,
                    number: usize::MAX,
                    ..Seen::default()
                });
                let earlier = seen
                    .last
                    .replace((index, name))
                    .filter(|last| last.0 == index);
                seen.has_two_regions |=
                    earlier.is_some_and(|last| !last.1.eq_ignore_ascii_case(name));
                if Some(index) == fullest {
                    seen.number = seen.number.min(number);
                }
                if !trimmed(text).is_empty() && seen.texts.last().is_none_or(|last| last.0 != index)
                {
                    seen.texts.push((index, trimmed(text)));
                }
            }
        }
    }
    let describe = |(key, seen): (&Key, &Seen<'_>)| {
        let code = naming.language(seen.name).to_lowercase();
        let is_split = all[&Key::Language(code.clone())].has_two_regions;
        let is_plain = code.len() == seen.name.len();
        let is_spare = match key {
            Key::Language(_) if is_split => return None,
            Key::Name(_) if !is_split && is_plain => return None,
            Key::Language(_) => false,
            Key::Name(_) => !is_split || !is_plain && all.contains_key(&Key::Name(code)),
        };
        Some((key.clone(), is_spare))
    };
    let kept: Vec<(Key, bool)> = all.iter().filter_map(describe).collect();
    let mut fields = Vec::new();
    for (key, is_spare) in kept {
        let seen = all.remove(&key).unwrap_or_default();
        let mut field = Field::new(seen.name, seen.number, seen.texts);
        field.is_spare = is_spare;
        fields.push((key, field));
    }
    fields.sort_by_key(|(_, field)| field.number);
    fields
}
