//! Telling which two fields are the sides.
//!
//! A side is text, in a script that fits. Only among such fields do names choose, and lengths: those
//! of a translation rise and fall with those of its source.

use super::dialect::prefer;
use super::names::{Meaning, without_region};
use super::script::{Script, is_prose, is_wording};
use morphcut_runtime::{Error, Result, quote};
use std::collections::BTreeSet;

const OPTIONS: [&str; 2] = ["the option `source_field`", "the option `target_field`"];
/// With fewer pairs, lengths can agree by chance.
const FEWEST_TO_CORRELATE: usize = 30;

/// What is known of the sides before the file is read.
#[derive(Clone, Debug, Default)]
pub struct Wanted {
    /// The name or the number, from 1, of the source's field and of the target's.
    pub fields: [Option<String>; 2],
    /// The code of the source's language.
    pub language: Option<&'static str>,
    /// Words that say how a table is written, such as `tab,unquoted`.
    pub format: Option<String>,
    /// Whether the source will do alone, as in a test set. It then stands for the target too.
    pub source_alone: bool,
}

/// The pairs of a file, and how it is being read.
pub(super) struct Pairs {
    /// The file's form, for a message.
    pub reading: String,
    /// What a message calls the two fields.
    pub names: [String; 2],
    pub pairs: Box<dyn Iterator<Item = Result<[String; 2]>>>,
}

/// What the first records show of one field.
pub(super) struct Field<'a> {
    /// It may be empty.
    pub name: &'a str,
    /// Its place in a record, from 1.
    pub number: usize,
    /// Whether it is taken only if the user names it.
    pub is_spare: bool,
    /// Each text that is not empty, with the number of its record.
    texts: Vec<(usize, &'a str)>,
    meaning: Meaning,
    /// That of most of its texts, or none if they are not words.
    script: Script,
    is_varied: bool,
    is_prose: bool,
}

impl<'a> Field<'a> {
    pub fn new(name: &'a str, number: usize, texts: Vec<(usize, &'a str)>) -> Self {
        let all = || texts.iter().map(|(_, text)| *text);
        let is_most =
            |test: &dyn Fn(&str) -> bool| 2 * all().filter(|text| test(text)).count() > texts.len();
        let mut scripts: Vec<Script> = all()
            .filter(|text| is_wording(text))
            .map(Script::of)
            .collect();
        scripts.sort_unstable();
        // Software's messages are often left in English, so a third in another script makes a field that.
        let commonest = scripts
            .chunk_by(|a, b| a == b)
            .max_by_key(|run| run.len() * if run[0] == Script::Latin { 1 } else { 2 });
        let distinct = all().collect::<BTreeSet<_>>().len();
        Self {
            name,
            number,
            is_spare: false,
            meaning: Meaning::of(name),
            script: commonest
                .filter(|_| 2 * scripts.len() >= texts.len())
                .map_or(Script::None, |run| run[0]),
            is_varied: texts.len() < 2 || distinct > 1 && distinct > texts.len().min(200) / 20,
            is_prose: is_most(&is_prose),
            texts,
        }
    }

    /// What a message calls it.
    pub fn label(&self) -> String {
        quote(&if self.name.is_empty() {
            self.number.to_string()
        } else {
            self.name.to_owned()
        })
    }

    fn with_example(&self) -> String {
        format!(
            "{} ({})",
            self.label(),
            quote(self.texts.first().map_or("", |(_, text)| text))
        )
    }

    /// The length of its text and of the other's, in each record that has both.
    fn lengths(&self, other: &Self) -> Vec<[f64; 2]> {
        let both = self.texts.iter().filter_map(|&(record, text)| {
            let place = other
                .texts
                .binary_search_by_key(&record, |found| found.0)
                .ok()?;
            Some([text, other.texts[place].1].map(|text| text.chars().count() as f64))
        });
        both.collect()
    }

    /// Whether its texts are about as long as those of `other`, and long where those are.
    fn could_translate(&self, other: &Self) -> bool {
        let lengths = self.lengths(other);
        let mean = |term: &dyn Fn([f64; 2]) -> f64| {
            lengths.iter().map(|&pair| term(pair)).sum::<f64>() / lengths.len() as f64
        };
        let means = [mean(&|pair| pair[0]), mean(&|pair| pair[1])];
        let covariance =
            |a: usize, b: usize| mean(&|pair| (pair[a] - means[a]) * (pair[b] - means[b]));
        let is_correlated = covariance(0, 1) > 0.25 * (covariance(0, 0) * covariance(1, 1)).sqrt();
        (0.33..=3.0).contains(&(means[0] / means[1]))
            && (is_correlated || lengths.len() < FEWEST_TO_CORRELATE)
    }
}

/// Which of the fields are the source and the target.
pub(super) fn choose(fields: &[Field<'_>], wanted: &Wanted) -> Result<[usize; 2]> {
    if fields.iter().all(|field| field.texts.is_empty()) {
        return Err(Error::input("the corpus has no pairs", "check the path"));
    }
    // English is the target, unless it is said to be the source.
    let english = usize::from(wanted.language != Some("en"));
    let mut chosen = given(fields, wanted, english)?;
    let chooser = Chooser {
        fields,
        english,
        language: wanted.language.filter(|_| english == 1),
    };
    let mut rivals = Vec::new();
    for side in [1 - english, english, 1 - english] {
        if chosen[side].is_none() {
            let fitting = chooser.fitting(side, chosen[1 - side]);
            chosen[side] = (fitting.len() == 1).then(|| fitting[0]);
            if fitting.len() > 1 && (rivals.is_empty() || chosen[1 - side].is_some()) {
                rivals = fitting.into_iter().map(|index| (side, index)).collect();
            }
        }
    }
    match (chosen, &rivals[..]) {
        ([Some(source), Some(target)], _) => Ok([source, target]),
        ([Some(source), None], _) if wanted.source_alone => Ok([source; 2]),
        (_, &[(side, first), (_, second), ..]) if chosen[side].is_none() => {
            let [first, second] = [first, second].map(|index| fields[index].with_example());
            let cause = format!(
                "the {} could be field {first} or field {second}",
                ["source", "target"][side]
            );
            let remedy = format!(
                "name one, or number it from 1, with {}; the fields are {}",
                OPTIONS[side],
                listed(fields)
            );
            Err(Error::input(cause, remedy))
        }
        _ => {
            let cause = format!(
                "no two of the fields {} are text in scripts that fit a source and its target",
                listed(fields)
            );
            let [source, target] = OPTIONS;
            Err(Error::input(
                cause,
                format!("name the sides, or number them from 1, with {source} and {target}"),
            ))
        }
    }
}

fn listed(fields: &[Field<'_>]) -> String {
    Vec::from_iter(fields.iter().take(12).map(Field::label)).join(", ")
}

/// The fields that the user has named. Where the names are numbers too, both meanings are tried.
fn given(fields: &[Field<'_>], wanted: &Wanted, english: usize) -> Result<[Option<usize>; 2]> {
    let find = |given: &str, by_name: bool| {
        let is = |name: &str| name.eq_ignore_ascii_case(given);
        let all = || 0..fields.len();
        if !by_name {
            return all().find(|&index| given.parse() == Ok(fields[index].number));
        }
        let is_short_for = |name: &str| {
            given.parse::<u32>().is_err()
                && (name.rsplit('.').next().is_some_and(is) || without_region(name).is_some_and(is))
        };
        let near: Vec<usize> = all()
            .filter(|&index| is_short_for(fields[index].name))
            .collect();
        (all().find(|&index| is(fields[index].name)))
            .or(near.first().copied().filter(|_| near.len() == 1))
    };
    for (given, option) in wanted
        .fields
        .iter()
        .zip(OPTIONS)
        .take(2 - usize::from(wanted.source_alone))
    {
        if let Some(given) = given
            .as_deref()
            .filter(|given| find(given, true).or(find(given, false)).is_none())
        {
            let cause = format!(
                "no one field is called {}; the fields are {}",
                quote(given),
                listed(fields)
            );
            return Err(Error::input(
                cause,
                format!("give one of them, or a column's number from 1, as {option}"),
            ));
        }
    }
    let pick = |by_name: [bool; 2]| {
        [0, 1].map(|side| find(wanted.fields[side].as_deref()?, by_name[side]))
    };
    let mut readings = Vec::from([[true; 2], [false; 2], [true, false], [false, true]].map(pick));
    prefer(&mut readings, |found| {
        (0..2).all(|side| found[side].is_some() == wanted.fields[side].is_some())
    });
    prefer(&mut readings, |found| found[0] != found[1]);
    let has_no_words = |field: &&Field<'_>| field.script == Script::None && !field.texts.is_empty();
    let wordless = |found: &[Option<usize>; 2]| {
        found
            .iter()
            .flatten()
            .map(|&index| &fields[index])
            .find(has_no_words)
    };
    prefer(&mut readings, |found| wordless(found).is_none());
    let is_latin = |side: usize, found: &[Option<usize>; 2]| {
        found[side].map(|index| fields[index].script == Script::Latin)
    };
    prefer(&mut readings, |found| {
        is_latin(english, found) != Some(false) && is_latin(1 - english, found) != Some(true)
    });
    let found = readings[0];
    let cause = match (wordless(&found), found) {
        (Some(field), _) => format!("field {} is not text", field.with_example()),
        (None, [Some(source), Some(target)]) if source == target => {
            format!("field {} is given as both sides", fields[source].label())
        }
        _ => return Ok(found),
    };
    Err(Error::input(
        cause,
        format!(
            "choose from {}, by name or by number from 1",
            listed(fields)
        ),
    ))
}

struct Chooser<'a> {
    fields: &'a [Field<'a>],
    /// The side that English would be.
    english: usize,
    /// The language of the other side, if that is known.
    language: Option<&'static str>,
}

impl Chooser<'_> {
    /// The fields that fit one side best, given the `other` side if that is settled.
    fn fitting(&self, side: usize, other: Option<usize>) -> Vec<usize> {
        let field = |index: &usize| &self.fields[*index];
        let mut found: Vec<usize> = (0..self.fields.len())
            .filter(|&index| Some(index) != other)
            .collect();
        let other = other.as_ref().map(field);
        found.retain(|index| {
            let Field {
                script,
                is_spare,
                meaning,
                is_varied,
                ..
            } = *field(index);
            let is_other_language = side != self.english
                && self
                    .language
                    .zip(meaning.language)
                    .is_some_and(|(wanted, named)| named != wanted && named != "en");
            let is_a_label = !is_varied
                && other.is_some_and(|other| other.is_varied)
                && meaning.language.is_none();
            script != Script::None
                && !is_spare
                && !is_other_language
                && !is_a_label
                && (!meaning.is_metadata || meaning.language.is_some() || meaning.side.is_some())
        });
        if side == self.english {
            prefer(&mut found, |index| field(index).script == Script::Latin);
        } else {
            found.retain(|index| self.language.is_none() || field(index).script == Script::Arabic);
            prefer(&mut found, |index| field(index).script == Script::Arabic);
            prefer(&mut found, |index| field(index).script != Script::Latin);
        }
        prefer(&mut found, |index| field(index).is_varied);
        let could_translate =
            |index: &usize| other.is_some_and(|other| field(index).could_translate(other));
        let rank = |index: &usize| self.rank(field(index), side, other);
        if other.is_some_and(|other| other.texts.len() >= FEWEST_TO_CORRELATE)
            && found.iter().any(could_translate)
        {
            found.retain(|index| could_translate(index) || rank(index) == Rank::Language);
        }
        let best = found.iter().map(rank).max();
        found.retain(|index| Some(rank(index)) == best);
        prefer(&mut found, |index| field(index).is_prose);
        prefer(&mut found, could_translate);
        // Remarks are on some pairs, and a translation is in nearly all.
        prefer(&mut found, |index| {
            other.is_some_and(|other| 3 * field(index).texts.len() > 2 * other.texts.len())
        });
        found
    }

    fn rank(&self, field: &Field<'_>, side: usize, other: Option<&Field<'_>>) -> Rank {
        let Meaning {
            language,
            side: named,
            is_metadata,
            is_known,
        } = field.meaning;
        let is_counterpart = match (named, other) {
            // Where the scripts differ, they say which side is which, whatever the names say.
            (Some((family, named)), Some(other)) if other.script != field.script => {
                other.meaning.side == Some((family, 1 - named))
                    || named == 1 && other.meaning.side.is_none()
            }
            (Some((_, named)), _) => {
                named == side
                    && self
                        .fields
                        .iter()
                        .any(|other| other.meaning.side.is_some_and(|(_, named)| named != side))
            }
            // A field that is only called `text` may be the side, and one called `source` its origin.
            (None, Some(other)) => is_known && language.is_none() && other.script != field.script,
            (None, None) => false,
        };
        match language {
            Some(code) if (code == "en") != (side == self.english) => Rank::OtherSide,
            _ if is_metadata => Rank::Metadata,
            Some(_) if is_known => Rank::Language,
            _ if is_counterpart => Rank::Counterpart,
            Some(_) => Rank::MentionsLanguage,
            None => Rank::Silent,
        }
    }
}

/// How well a field's name fits a side, the worst first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    OtherSide,
    Metadata,
    Silent,
    MentionsLanguage,
    /// Such as `source`, beside `target`.
    Counterpart,
    Language,
}
