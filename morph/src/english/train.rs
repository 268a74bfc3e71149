//! Training the English analyser.

use super::features::{self, TEMPLATES};
use super::lexicon::Lexicon;
use super::{English, words};
use crate::analysis::{Affix, Person};
use crate::sequence_model::{Recipe, SequenceModel};
use crate::treebank::{self, Row};
use morphcut_corpus::Upos;
use morphcut_corpus::table::Table;
use morphcut_runtime::input::for_each_line;
use morphcut_runtime::{Budget, Result, Source};

const RECIPE: Recipe<'_> = Recipe {
    templates: TEMPLATES,
    variance: 8.0,
    l1: 0.15,
    min_count: 1,
};

impl English {
    /// Trains on treebanks with Penn tags. Raw text adds known words, and so do lists that
    /// have a verb in their first column.
    pub fn train(treebanks: &[Source], raw: &[Source], verbs: &[Source]) -> Result<Self> {
        let mut lexicon = Lexicon::default();
        let mut text = String::new();
        for_each_line(raw, |line| {
            words::normalise(line, &mut text);
            for word in words::words(&text)
                .into_iter()
                .filter(|word| is_plain(word))
            {
                lexicon.entry(word).count += 1;
            }
        })?;
        for_each_line(verbs, |line| {
            if let Some(verb) = line.split('\t').next().filter(|verb| is_plain(verb)) {
                let entry = lexicon.entry(verb);
                entry.lemma_of |= Upos::Verb.bit();
                entry.listed_verb = true;
            }
        })?;
        let mut table = Table::default();
        for source in treebanks {
            for rows in treebank::read(source)? {
                for row in &rows {
                    add_row(row, &mut lexicon, &mut table);
                }
                table.end_sentence();
            }
        }
        let tagger = SequenceModel::train(&table, RECIPE, &Budget::default())?;
        Ok(Self::new(lexicon, tagger).expect("the labels were made from parts of speech"))
    }
}

fn is_plain(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_alphabetic())
}

fn add_row(row: &Row, lexicon: &mut Lexicon, table: &mut Table) {
    if is_plain(&row.form) && is_plain(&row.lemma) {
        lexicon.entry(&row.form).count += 1;
        lexicon.entry(&row.lemma).lemma_of |= row.pos.bit();
    }
    let mut word = String::new();
    words::normalise(&row.form, &mut word);
    word.retain(|c| c != ' ');
    if word.is_empty() {
        return;
    }
    let lower = word.to_ascii_lowercase();
    let mut cells = Vec::new();
    features::push_cells(lexicon, &word, &lower, &mut cells);
    let inflection = match row.tag.as_str() {
        "NNS" | "NNPS" if matches!(row.pos, Upos::Noun | Upos::Name) => Affix::Plural.tag(),
        "VBZ" if row.pos.is_verbal() => Affix::Ending(Person::ThirdSingular).tag(),
        "VBG" if row.pos.is_verbal() => Affix::Ing.tag(),
        "JJR" | "RBR" => Affix::Comparative.tag(),
        "JJS" | "RBS" => Affix::Superlative.tag(),
        // Never split, but it tells the tagger that the clause has its verb.
        "VBD" | "VBN" if row.pos == Upos::Verb => "PAST",
        _ => "",
    };
    table.push_labelled(cells, &format!("{}+{inflection}", row.pos.name()));
}
