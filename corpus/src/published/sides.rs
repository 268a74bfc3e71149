//! Telling which two fields are the sides: by the user's word, by their names, or by their scripts.

use super::names::{self, Script};
use morphcut_runtime::{Error, Result, quote};
use std::collections::BTreeSet;

const MOST_FIELDS: usize = 1000;
const OPTIONS: [&str; 2] = ["the option `source_field`", "the option `target_field`"];

/// The name and text of each field. A table with no header numbers them from 1.
pub(super) type Record = Vec<(String, String)>;

/// What is known of the sides before the file is read.
#[derive(Clone, Debug, Default)]
pub struct Wanted {
    /// The name or the number, from 1, of the source's field and of the target's.
    pub fields: [Option<String>; 2],
    /// The code of the source's language.
    pub language: Option<&'static str>,
}

/// What the first records show of one field.
struct Field {
    name: String,
    language: Option<&'static str>,
    script: Script,
    /// How much it looks like text: 0 for ids, codes and addresses, 1 for words, 2 for sentences.
    prose: u8,
}

/// The text of a record's field. A language's code stands for all its regions, as `ar` for `AR-EG`.
pub(super) fn text_of<'a>(record: &'a Record, field: &str) -> &'a str {
    let named = record.iter().filter(|(name, _)| {
        name.eq_ignore_ascii_case(field) || without_region(name).eq_ignore_ascii_case(field)
    });
    named
        .map(|(_, text)| text.trim_matches([' ', '\t', '\r', '\n']))
        .find(|text| !text.is_empty())
        .unwrap_or_default()
}

fn without_region(name: &str) -> &str {
    let underscored = name.split_once('_').filter(|parts| parts.1.len() == 2);
    let parts = name.split_once('-').or(underscored);
    let is_code = |code: &&str| code.len() == 2 && !code.eq_ignore_ascii_case("id");
    parts
        .filter(|parts| parts.1.starts_with(char::is_uppercase) || name.contains('-'))
        .map(|parts| parts.0)
        .filter(is_code)
        .unwrap_or(name)
}

/// The names of the source's field and the target's.
pub(super) fn choose(sample: &[Record], wanted: &Wanted) -> Result<[String; 2]> {
    let fields = fields(sample);
    let listed = fields.iter().take(12).map(|field| quote(&field.name));
    let listed = listed.collect::<Vec<_>>().join(", ");
    let mut chosen = [None, None];
    for (side, given) in wanted.fields.iter().enumerate() {
        let Some(given) = given else { continue };
        chosen[side] = find(given, &fields, sample);
        if chosen[side].is_none() {
            let given = quote(given);
            let cause = format!("no field is called {given}; the fields are {listed}");
            let option = OPTIONS[side];
            let remedy = format!("give one of them, or a column's number from 1, as {option}");
            return Err(Error::input(cause, remedy));
        }
    }

    // English is the target, unless it is said to be the source.
    let english = usize::from(wanted.language != Some("en"));
    let foreign = wanted.language.filter(|_| english == 1);
    let fits = |field: &Field, side: usize| match (side == english, wanted.language) {
        (true, Some(_)) => field.script == Script::Latin,
        (false, _) if foreign.is_some() => field.script == Script::Arabic,
        _ => true,
    };
    type Rule<'a> = &'a dyn Fn(&Field, usize) -> bool;
    let rules: [Rule<'_>; 6] = [
        &|field, side| match field.language {
            Some(code) if side == english => code == "en",
            Some(code) => code != "en" && foreign.is_none_or(|foreign| foreign == code),
            None => false,
        },
        &|field, side| {
            field.prose > 0
                && names::side(&field.name) == Some(side)
                && fits(field, side)
                && !is_provenance(field, &fields)
        },
        &|field, side| side != english && field.prose > 0 && field.script == Script::Arabic,
        &|field, side| side != english && field.prose > 0 && field.script == Script::Other,
        &|field, side| side == english && field.prose > 0 && field.script == Script::Latin,
        &|field, _| field.prose > 0,
    ];
    for (index, rule) in rules.into_iter().enumerate() {
        for side in [1 - english, english] {
            // The last rule takes what is left over, which needs the other side.
            if chosen[side].is_some() || index + 1 == rules.len() && chosen[1 - side].is_none() {
                continue;
            }
            let is_free = |field: &&Field| {
                let other = chosen[1 - side].as_deref();
                other.is_none_or(|other| !without_region(other).eq_ignore_ascii_case(&field.name))
            };
            let free = fields.iter().filter(is_free);
            let mut fitting: Vec<&Field> = free.filter(|field| rule(field, side)).collect();
            let most = fitting.iter().map(|field| field.prose).max();
            fitting.retain(|field| Some(field.prose) == most);
            if let [only] = fitting[..] {
                chosen[side] = Some(only.name.clone());
            }
        }
    }
    match chosen {
        [Some(source), Some(target)] if source != target => Ok([source, target]),
        _ => {
            let cause = format!("it is unclear which fields are the two sides, of {listed}");
            let [source, target] = OPTIONS;
            let remedy = format!("name them, or number them from 1, with {source} and {target}");
            Err(Error::input(cause, remedy))
        }
    }
}

/// Whether a field such as `source` only says where a pair is from: no `target` stands beside it.
fn is_provenance(field: &Field, all: &[Field]) -> bool {
    !all.iter().any(|other| {
        other.prose > 0
            && names::side(&other.name).is_some_and(|side| Some(side) != names::side(&field.name))
    })
}

fn find(given: &str, fields: &[Field], sample: &[Record]) -> Option<String> {
    let is = |name: &str| name.eq_ignore_ascii_case(given);
    let mut all = sample.iter().flatten().map(|(name, _)| name);
    let named = fields.iter().map(|field| &field.name).find(|name| is(name));
    let by_end = || all.find(|name| is(name) || name.rsplit('.').next().is_some_and(is));
    let by_number = || {
        let index = given.parse::<usize>().ok()?.checked_sub(1)?;
        sample[0].get(index).map(|(name, _)| name)
    };
    named.or_else(by_end).or_else(by_number).cloned()
}

fn fields(sample: &[Record]) -> Vec<Field> {
    let mut seen = BTreeSet::new();
    let all = sample.iter().flatten();
    let all = all.map(|(name, _)| without_region(name));
    let describe = |name: &str| {
        let texts = sample.iter().map(|record| text_of(record, name));
        let texts: Vec<&str> = texts.filter(|text| !text.is_empty()).collect();
        let is_most = |test: &dyn Fn(&str) -> bool| {
            2 * texts.iter().filter(|text| test(text)).count() > texts.len()
        };
        let varies = texts.len() < 3
            || !is_most(&|text| text == texts[0])
                && texts.iter().collect::<BTreeSet<_>>().len() > texts.len().min(200) / 20;
        let is_text = varies && is_most(&is_wording) && !names::is_metadata(name);
        Field {
            name: name.to_owned(),
            language: names::language(name).filter(|_| !names::is_metadata(name)),
            script: Script::of(&texts.concat()),
            prose: u8::from(is_text) * (1 + u8::from(is_most(&|text| text.contains(' ')))),
        }
    };
    all.filter(|name| seen.insert(name.to_lowercase()))
        .take(MOST_FIELDS)
        .map(describe)
        .collect()
}

/// Whether a text is words, rather than a number, an id, an address or a credit.
fn is_wording(text: &str) -> bool {
    let count = |test: fn(&char) -> bool| text.chars().filter(test).count();
    let is_code = !text.contains(' ') && text.contains(['_', '/', '@']);
    !is_code && count(|c| c.is_alphabetic()) > 4 * count(char::is_ascii_digit)
}
