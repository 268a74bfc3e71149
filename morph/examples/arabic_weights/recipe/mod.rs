//! The data on which the shipped analyser is trained.

mod pud;
mod shorthand;

use morphcut_corpus::analysed::StemRules;
use morphcut_morph::trainable::{Analyser, Orthography, Trainer};
use morphcut_runtime::Budget;
use morphcut_runtime::Source;
use shorthand::Shorthand;
use std::error::Error;
use std::path::Path;

const WORDS: &str = include_str!("../../../weights/arabic-labelled/words.txt");
const SENTENCES: &str = include_str!("../../../weights/arabic-labelled/sentences.txt");
const RAW: [&str; 3] = [
    "ar-en/bible/train.ar",
    "ar-en/tatoeba/train.ar",
    "ar-en/news/test.ar",
];

fn read(path: &Path) -> Result<String, String> {
    std::fs::read_to_string(path).map_err(|error| format!("{}: {error}", path.display()))
}

/// The rows of each WikiNews article.
pub fn articles(data: &Path) -> Result<Vec<String>, String> {
    let mut articles = Vec::<String>::new();
    for row in read(&data.join("morphology/ar-wikinews.tsv"))?.lines() {
        match articles.last_mut() {
            Some(article) if !row.starts_with('#') => article.extend([row, "\n"]),
            _ => articles.push(String::new()),
        }
    }
    Ok(articles)
}

/// Trains on the open sets in `data`, less one WikiNews article, counted from 1.
pub fn train(data: &Path, held_out: Option<usize>) -> Result<Analyser, Box<dyn Error>> {
    let mut trainer = Trainer::new(
        Orthography::Arabic,
        StemRules::default(),
        &Budget::default(),
    );
    for (article, number) in articles(data)?.iter().zip(1..) {
        if held_out != Some(number) {
            trainer.add_segmented(&Source::memory("WikiNews", article))?;
        }
    }
    let shorthand = Shorthand::new(WORDS);
    let pud = pud::deepened(
        &read(&data.join("treebanks/ar-pud-test.conllu"))?,
        &shorthand,
    );
    for (name, text) in [
        ("PUD", shorthand.sentences(&pud)),
        ("sentences.txt", shorthand.sentences(SENTENCES)),
        ("words.txt", shorthand.words(WORDS)),
    ] {
        trainer.add_segmented(&Source::memory(name, text))?;
    }
    for path in RAW {
        trainer.add_raw(&Source::file(data.join(path)))?;
    }
    Ok(trainer.train()?)
}
