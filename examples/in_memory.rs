//! Trains a segmenter, an aligner, a tagger and a reorderer from values, with no file and no
//! formatted text, and then shares them between threads.

use morphcut::{
    AlignOptions, Aligner, AnalyserOptions, Context, LinkedPair, ReduceOptions, Reorderer, Result,
    Role, Segmenter, Sentence, Tagger, TrainOptions,
};

/// A little Turkish: a noun with its accusative ending, which English lacks.
const NOUNS: [(&str, &str, &str); 5] = [
    ("ev", "i", "houses"),
    ("kalem", "i", "pens"),
    ("at", "ı", "horses"),
    ("top", "u", "balls"),
    ("süt", "ü", "milk"),
];
const VERBS: [(&str, &str); 4] = [
    ("gör", "see"),
    ("al", "take"),
    ("sat", "sell"),
    ("bul", "find"),
];

fn main() -> Result<()> {
    let context = Context::default();
    let mut corpus = Vec::new();
    for (noun, ending, thing) in NOUNS.repeat(3) {
        for (verb, action) in VERBS {
            let mut sentence = Sentence::default();
            sentence.push_word(&[(noun, "NOUN", Role::Stem), (ending, "ACC", Role::Suffix)])?;
            sentence.push_word(&[(verb, "VERB", Role::Stem)])?;
            corpus.push((sentence, [action, thing]));
        }
    }

    let sentences = corpus.iter().map(|(sentence, _)| sentence);
    let segmenter = Segmenter::train(sentences, &AnalyserOptions::default(), &context)?;

    let aligning = AlignOptions::default();
    let pairs = corpus
        .iter()
        .map(|(sentence, english)| (forms(sentence), english));
    let aligner = Aligner::train(pairs, &aligning, &context)?;
    let linked = corpus.iter().map(|(sentence, english)| {
        let links = aligner.align(&forms(sentence), english, &aligning);
        LinkedPair::new(sentence.clone(), *english, links)
    });
    let tagger = Tagger::train(linked.clone(), &TrainOptions::default(), &context)?;
    let reorderer = Reorderer::train(linked, &context)?;

    let describe = |line: &str, english: &[&str]| -> Result<String> {
        let sentence = segmenter.segment(line)?;
        let links = aligner.align(&forms(&sentence), english, &aligning);
        let reduced = tagger.decide(&sentence, &ReduceOptions::default())?.text;
        let order = reorderer.order(&sentence)?;
        Ok(format!(
            "{line}: links {links}, reduced `{reduced}`, order {order:?}"
        ))
    };
    std::thread::scope(|scope| {
        let threads = [
            scope.spawn(|| describe("kalemi bul", &["find", "pens"])),
            scope.spawn(|| describe("topu sat", &["sell", "balls"])),
        ];
        for thread in threads {
            println!("{}", thread.join().expect("morphcut does not panic")?);
        }
        Ok(())
    })
}

fn forms(sentence: &Sentence) -> Vec<&str> {
    sentence.morphemes().map(|morpheme| morpheme.form).collect()
}

#[test]
fn it_runs() {
    main().unwrap();
}
