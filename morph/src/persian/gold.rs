//! A treebank's sentences as written words, with the labels and stems that its rows imply.

use super::labels::{Label, Shape};
use super::nominals::for_each_cut;
use super::normalise::{HAMZA, key, normalise};
use crate::analysis::Affix;
use crate::treebank::Row;
use morphcut_corpus::Upos;

/// One written word of a treebank.
pub(super) struct Gold {
    /// Normalised, with its clitics.
    pub word: String,
    pub label: Label,
    /// The key of its stem, where the lemma shows it. For a verb, the whole word's.
    pub stem: Option<String>,
    /// The stem's plural suffix.
    pub plural: Option<&'static str>,
    /// For the first part of a compound verb, the index of the verb.
    pub verb: Option<usize>,
}

pub(super) fn words(rows: &[Row]) -> Vec<Gold> {
    let mut words = Vec::<Gold>::new();
    let mut word_of_row = Vec::new();
    for row in rows {
        let form = normalised(&row.form);
        match words.last_mut() {
            Some(host) if row.attached && row.pos != Upos::Punctuation => {
                host.word.push_str(&form);
                if !host.label.pos.is_verbal() {
                    host.label.shape = if row.pos.is_verbal() {
                        Shape::Copula
                    } else {
                        Shape::Plain
                    };
                }
            }
            _ if form.is_empty() => {}
            _ => words.push(word(row, form)),
        }
        word_of_row.push(words.len().saturating_sub(1));
    }
    for (row, &index) in rows.iter().zip(&word_of_row) {
        if let Some(word) = words
            .get_mut(index)
            .filter(|_| row.relation == "compound:lvc")
        {
            word.verb = row.head.and_then(|head| word_of_row.get(head).copied());
        }
    }
    words
}

fn normalised(text: &str) -> String {
    let mut normal = String::new();
    normalise(text, &mut normal);
    normal.replace(' ', "\u{200c}")
}

fn word(row: &Row, word: String) -> Gold {
    let form = key(&word).into_owned();
    let lemma = key(&normalised(&row.lemma)).into_owned();
    let mut gold = Gold {
        word,
        label: Label {
            pos: row.pos,
            shape: Shape::Plain,
        },
        stem: None,
        plural: None,
        verb: None,
    };
    if row.pos.is_verbal() {
        let addresses = row.has("Person=2") && row.has("Number=Plur") && form.ends_with("ید");
        gold.label.shape = if addresses {
            Shape::SecondPlural
        } else {
            Shape::Verb
        };
        gold.stem = Some(form);
        return gold;
    }
    let is_plural = row.has("Number=Plur") && row.pos != Upos::Pronoun;
    let is_graded = row.has("Degree=Cmp")
        || row.has("Degree=Sup")
        || ["ADJ_AJCM", "ADJ_AJSUP"].contains(&&*row.tag);
    let mut looks_inflected = false;
    for_each_cut(&form, &mut |bound_stem, suffixes| {
        let inner = suffixes[suffixes.len() - 1];
        let is_degree = matches!(inner.affix, Affix::Comparative | Affix::Superlative);
        // Lemmas often keep a degree, a plural or an ezafe.
        looks_inflected |= is_degree && is_graded
            || is_plural && matches!(inner.form, "ها" | "ان" | "ات")
            || inner.form == HAMZA;
        let is_lemma = |lost: &&str| lemma.strip_prefix(bound_stem) == Some(lost);
        // The treebank has cut any clitics off already.
        let is_inflection = |affix| !matches!(affix, Affix::Clitic(_) | Affix::Copula(_));
        if inner.swallows().iter().any(is_lemma) && suffixes.iter().all(|s| is_inflection(s.affix))
        {
            gold.stem = Some(lemma.clone());
            gold.plural = (inner.affix == Affix::Plural).then_some(inner.form);
            if inner.affix == Affix::Indefinite {
                gold.label.shape = Shape::Indefinite;
            }
        }
    });
    // A broken plural is its own stem, but with a final ی it is hard to say where that ends.
    let is_closed = row.pos.bit() & super::lexicon::CONTENT == 0;
    if gold.stem.is_none()
        && !looks_inflected
        && (form == lemma || is_closed || !form.ends_with('ی'))
    {
        gold.stem = Some(form);
    }
    gold
}
