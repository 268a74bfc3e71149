//! The data on which the shipped analyser is trained.

mod camel;
mod derivation;
mod pud;
mod shorthand;

use morphcut_corpus::analysed::StemRules;
use morphcut_morph::arabic::fold;
use morphcut_morph::trainable::{Analyser, Orthography, Trainer};
use morphcut_runtime::Budget;
use morphcut_runtime::Source;
use morphcut_runtime::hash::Fnv;
use shorthand::Shorthand;
use std::collections::BTreeSet;
use std::error::Error;
use std::path::Path;

const WORDS: &str = include_str!("../../../weights/arabic-labelled/words.txt");
const SENTENCES: &str = include_str!("../../../weights/arabic-labelled/sentences.txt");
const LEXICON: &str = "lexicons/camel-morph";
const RAW: [&str; 5] = [
    "ar-en/notes/train.ar",
    "ar-en/prose/train.ar",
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

/// The lexicon's names: those that cross-validation trains on, and the fifth that it leaves out.
pub fn names(data: &Path) -> Result<(BTreeSet<String>, BTreeSet<String>), Box<dyn Error>> {
    let names = camel::names(&data.join(LEXICON))?.into_iter();
    Ok(names.partition(|name| !Fnv::of(&fold(name)).short().is_multiple_of(5)))
}

/// Trains on the open sets in `data`. Cross-validation leaves out WikiNews articles, counted
/// from 1, and some of the names.
pub fn train(data: &Path, held_out: &[usize]) -> Result<Analyser, Box<dyn Error>> {
    let mut trainer = Trainer::new(
        Orthography::ARABIC,
        StemRules::default(),
        &Budget::default(),
    );
    for (article, number) in articles(data)?.iter().zip(1..) {
        if !held_out.contains(&number) {
            trainer.add_segmented(&Source::memory("WikiNews", article))?;
        }
    }
    let (mut names, others) = names(data)?;
    names.extend(others.into_iter().filter(|_| held_out.is_empty()));
    let stems = camel::stems(&data.join(LEXICON), &names)?;
    trainer.set_dictionary(stems.into_iter().collect(), names.into_iter().collect());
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
