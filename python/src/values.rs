//! Sentences and links as plain tuples and lists.

use crate::errors::{exception, guard};
use morphcut::{Link, LinkedPair, Links, Role, Sentence};
use pyo3::prelude::*;

/// Each word's morphemes: form, tag, role, and the start and end in characters.
pub type Words = Vec<Vec<(String, String, String, usize, usize)>>;

/// `line` is the raw text in which the spans lie.
pub fn words(sentence: &Sentence, line: &str) -> Words {
    // Spans nearly always rise, so counting goes on from the last one.
    let mut bytes = 0;
    let mut characters = 0;
    let mut index = |place: usize| {
        if place < bytes {
            (bytes, characters) = (0, 0);
        }
        characters += line
            .get(bytes..place)
            .map_or(0, |text| text.chars().count());
        bytes = place;
        characters
    };
    let words = sentence.words().map(|word| {
        let morphemes = word.morphemes().map(|m| {
            (
                m.form.into(),
                m.pos.into(),
                m.role.name().into(),
                index(m.span().start),
                index(m.span().end),
            )
        });
        morphemes.collect()
    });
    words.collect()
}

pub fn sentence(words: &Words) -> PyResult<Sentence> {
    let mut sentence = Sentence::default();
    for word in words {
        let morphemes = word.iter().map(|(form, pos, name, ..)| {
            let role = [Role::Prefix, Role::Stem, Role::Suffix]
                .into_iter()
                .find(|role| role.name() == name);
            let wrong = || {
                exception(
                    "InputError",
                    &format!("`{name}` is no role"),
                    "give prefix, stem or suffix",
                    (None, None),
                )
            };
            Ok((&**form, &**pos, role.ok_or_else(wrong)?))
        });
        let morphemes = morphemes.collect::<PyResult<Vec<_>>>()?;
        guard(|| sentence.push_word(&morphemes))?;
    }
    Ok(sentence)
}

pub fn pairs(links: &Links) -> Vec<(u32, u32)> {
    links
        .iter()
        .map(|link| (link.source, link.target))
        .collect()
}

/// Converts each item of an iterable, as it is asked for.
pub fn each<'py, T>(
    items: &Bound<'py, PyAny>,
    mut convert: impl FnMut(&Bound<'py, PyAny>) -> PyResult<T>,
) -> PyResult<impl Iterator<Item = PyResult<T>>> {
    Ok(items.try_iter()?.map(move |item| convert(&item?)))
}

pub fn linked_pair(item: &Bound<'_, PyAny>) -> PyResult<LinkedPair> {
    let (words, target, links): (Words, Vec<String>, Vec<(u32, u32)>) = item.extract()?;
    let links = links
        .into_iter()
        .map(|(source, target)| Link { source, target });
    Ok(LinkedPair::new(sentence(&words)?, target, links.collect()))
}
