//! Damaged text gives a result or a clear error: never a crash, and never a shifted line.

use super::jobs::{self, JOBS, PERSIAN_TREEBANK, TEXTS};
use super::mutation::{mutate_bytes, mutate_text, seeds};
use morphcut::{Error, Source, TagOptions, Tagger};
use morphcut_corpus::analysed::AnalysedReader;
use morphcut_corpus::pairs::giza::GizaReader;
use morphcut_corpus::trees::{Notation, Tree};
use morphcut_corpus::{Links, Sentence};
use morphcut_morph::schemes::Scheme;
use morphcut_runtime::random::Random;

#[test]
fn any_damage_to_any_input_of_any_command_is_survived_or_named() {
    let sandbox = jobs::sandbox();
    for (number, job) in (0..).zip(JOBS) {
        for seed in seeds(1) {
            let (random, inputs) = (&mut Random::new(seed).branch(number), jobs::inputs(job));
            let name = inputs[random.below(inputs.len())];
            let text = mutate_text(&TEXTS[name], random);
            sandbox.write(name, &text);
            let before = jobs::outputs(&sandbox);
            let output = jobs::call_capped(&sandbox, job);
            let call = format!("seed {seed}, {name} of: {job}\n{text}");
            if !output.status.success() {
                jobs::assert_refused(&output, &call, &[]);
                assert!(jobs::outputs(&sandbox) == before, "{call}");
            } else if let Some(input) = filtered_by(job) {
                let count = |name| sandbox.read(name).lines().count();
                assert_eq!(count("out/result"), count(input), "{call}");
            }
            sandbox.write(name, &TEXTS[name]);
        }
    }
}

/// The input for each of whose lines a job writes one.
fn filtered_by(job: &str) -> Option<&str> {
    let inputs = jobs::inputs(job);
    match job.split(' ').next()? {
        "segment" | "join" => inputs.last().copied(),
        "reduce" | "align" | "reorder" => Some(inputs[0]).filter(|name| !name.ends_with("conllu")),
        _ => None,
    }
}

/// Reads a text and asserts what must hold of the result.
type Parser = fn(&Source) -> Result<(), Error>;

fn text_of(source: &Source) -> Result<String, Error> {
    Ok(source.lines()?.take(usize::MAX)?.text().to_owned())
}

fn analysed(source: &Source) -> Result<(), Error> {
    let (mut reader, mut sentence) = (AnalysedReader::open(source, None)?, Sentence::default());
    while let Some(batch) = reader.next_batch()? {
        for line in batch.lines().iter() {
            batch.parse(
                line,
                &morphcut_morph::affixes::parser(Default::default()),
                &mut sentence,
            );
            let is_cell = |cell: &str| !cell.is_empty() && !cell.contains(char::is_whitespace);
            assert!(
                sentence
                    .morphemes()
                    .all(|m| is_cell(m.form) && is_cell(m.pos))
            );
            assert_eq!(
                sentence.word_ranges().map(|word| word.len()).sum::<usize>(),
                sentence.len()
            );
        }
    }
    Ok(())
}

fn links(source: &Source) -> Result<(), Error> {
    let links = Links::parse(&text_of(source)?, Default::default())?;
    assert_eq!(Links::parse(&links.to_string(), Default::default())?, links);
    Ok(())
}

fn giza(source: &Source) -> Result<(), Error> {
    let mut reader = GizaReader::open(std::slice::from_ref(source))?;
    while let Some(entry) = reader.next_entry()? {
        let found = entry.viterbi()?;
        assert_eq!(
            found
                .links
                .out_of_range(found.inner.len(), found.outer.len()),
            None
        );
    }
    Ok(())
}

fn tree(source: &Source, notation: Notation) -> Result<(), Error> {
    let tree = Tree::parse(&text_of(source)?, notation)?;
    assert!(
        tree.phrases
            .iter()
            .all(|phrase| !phrase.span.is_empty() && phrase.span.end <= tree.leaves.len())
    );
    let fitted = tree.fitted(&["We", "find", "big", "ger", "cars"])?;
    assert!(fitted.phrases.iter().all(|phrase| phrase.span.end <= 5));
    Ok(())
}

fn templates(source: &Source) -> Result<(), Error> {
    let templates = morphcut_features::Templates::read(source)?;
    let again = morphcut_features::Templates::read(&Source::memory("", templates.text()))?;
    assert_eq!(again.text(), templates.text());
    Ok(())
}

fn scheme(source: &Source) -> Result<(), Error> {
    let scheme = Scheme::read(source)?;
    assert!(Scheme::parse(scheme.name(), scheme.text()).is_ok());
    Ok(())
}

fn treebank(source: &Source) -> Result<(), Error> {
    let sentences = morphcut_morph::treebank::read(source)?;
    assert!(sentences.iter().flatten().all(|row| !row.form.is_empty()));
    Ok(())
}

fn tagged(model: &Source, columns: &Source) -> Result<(), Error> {
    let (mut out, mut options) = (Vec::new(), TagOptions::default());
    let tagger = Tagger::open(model)?;
    tagger.tag(columns, &options, &mut out)?;
    assert_eq!(
        Source::memory("", &out).count_lines()?,
        columns.count_lines()?
    );
    (options.marginals, options.nbest) = (true, Some(3));
    tagger.tag(columns, &options, &mut out)
}

#[test]
fn any_damage_to_any_format_is_parsed_or_refused_with_a_remedy() {
    let third = |name: &str| &TEXTS[name][..TEXTS[name].len() / 3];
    let parsers: [(&str, Parser); 13] = [
        (&TEXTS["ana"], analysed),
        (&TEXTS["ar.conllu"], analysed),
        ("و+ ال+ كتاب/CONJ+DET+NOUN +ها/PRON\n", analysed),
        ("ل+_ان_+ني C++ a\\+b\n", analysed),
        (&TEXTS["l"], links),
        (&TEXTS["giza"], giza),
        (third("penn"), |source| tree(source, Notation::Penn)),
        (third("en.conllu"), |source| tree(source, Notation::Conllu)),
        (&TEXTS["template"], templates),
        (&TEXTS["scheme"], scheme),
        (PERSIAN_TREEBANK, treebank),
        (&TEXTS["crfpp"], |model| {
            tagged(model, &Source::memory("", &TEXTS["chunks"]))
        }),
        (&TEXTS["cols"], |columns| {
            tagged(
                &Source::memory("", include_bytes!("../../data/tagger-v1.model")),
                columns,
            )
        }),
    ];
    for (number, (text, parse)) in (0..).zip(parsers) {
        parse(&Source::memory("clean", text)).unwrap();
        for seed in seeds(100) {
            let random = &mut Random::new(seed).branch(number);
            let bytes = match random.below(8) {
                0 => mutate_bytes(text.as_bytes(), random),
                _ => mutate_text(text, random).into(),
            };
            let parsed = std::panic::catch_unwind(|| {
                parse(&Source::memory("damaged", &bytes))
                    .err()
                    .is_none_or(|error| !error.remedy().is_empty())
            });
            assert!(
                parsed.unwrap_or(false),
                "parser {number}, seed {seed}:\n{}",
                String::from_utf8_lossy(&bytes)
            );
        }
    }
}

#[test]
fn a_damaged_persian_treebank_is_refused_or_gives_an_analyser_that_opens() {
    let sandbox = jobs::sandbox();
    for seed in seeds(1) {
        let text = mutate_text(PERSIAN_TREEBANK, &mut Random::new(seed));
        sandbox.write("treebank", &text);
        let output = jobs::call_capped(&sandbox, "train-analyser --lang fa treebank -o model");
        if output.status.success() {
            assert_eq!(
                sandbox.ok("segment -m model fa").lines().count(),
                3,
                "{text}"
            )
        } else {
            jobs::assert_refused(&output, &text, &[])
        }
    }
}
