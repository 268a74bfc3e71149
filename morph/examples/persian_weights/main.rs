//! Rebuilds the Persian and English weights that ship with morphcut.
//!
//! `cargo run --release -p morphcut-morph --example persian_weights -- DATA morph/weights [fa|en]`

mod lexicons;

use morphcut_morph::Analyser;
use morphcut_morph::english::English;
use morphcut_morph::persian::Persian;
use morphcut_runtime::Source;
use std::error::Error;
use std::path::Path;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [data, out, only @ ..] = &arguments[..] else {
        return Err("usage: persian_weights DATA_FOLDER OUTPUT_FOLDER [fa|en]".into());
    };
    let files = |names: &[&str]| -> Vec<Source> {
        names
            .iter()
            .map(|name| Source::file(Path::new(data).join(name)))
            .collect()
    };
    let wanted = |language: &str| only.iter().all(|only| only == language);
    if wanted("fa") {
        let persian = Persian::train(
            &files(&[
                "treebanks/fa-perdt-dev.conllu",
                "treebanks/fa-seraji-dev.conllu",
            ]),
            &files(&[
                "fa-en/bible/train.fa",
                "fa-en/tatoeba/train.fa",
                "fa-en/news/test.fa",
            ]),
            lexicons::read(&Path::new(data).join("lexicons"))?,
            &Default::default(),
        )?;
        std::fs::write(Path::new(out).join("persian.bin"), persian.to_bytes()?)?;
    }
    if wanted("en") {
        let english = English::train(
            &files(&[
                "treebanks/en-ewt-train.conllu",
                "treebanks/en-pud-test.conllu",
            ]),
            &files(&["fa-en/bible/train.en", "fa-en/tatoeba/train.en"]),
            &files(&["morphology/en-inflections.tsv"]),
        )?;
        std::fs::write(Path::new(out).join("english.bin"), english.to_bytes()?)?;
    }
    Ok(())
}
