//! What the writers of analysed text write is read back the same.

use morphcut_corpus::analysed::{AnalysedReader, Parser, write_conllu, write_spaced};
use morphcut_corpus::{Role, Sentence};
use morphcut_runtime::Source;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// A word's prefixes, stem and suffixes, then what was typed after it.
type Word = (Vec<String>, String, Vec<String>, String);

fn word() -> impl Strategy<Value = Word> {
    let stem = r"[كتبab]{3,5}|[_#|=+\\.1]|[a|=+\\p]{3,5}";
    (
        vec("[وب]", 0..3),
        stem,
        vec("ها|ات", 0..3),
        "\u{64e}?( |\t|  )?",
    )
}

/// The sentence, and the line in which its spans are.
fn sentence(words: &[Word]) -> (Sentence, String) {
    let mut sentence = Sentence::default();
    let mut line = String::new();
    for (prefixes, stem, suffixes, gap) in words {
        let prefixes = prefixes.iter().map(|form| (form, "CONJ", Role::Prefix));
        let suffixes = suffixes.iter().map(|form| (form, "NSUFF", Role::Suffix));
        for (form, tag, role) in prefixes.chain([(stem, "NOUN", Role::Stem)]).chain(suffixes) {
            sentence.push_at(form, tag, role, line.len()..line.len() + form.len());
            line.push_str(form);
        }
        sentence.end_word();
        line.push_str(gap);
    }
    (sentence, line)
}

fn read(text: &str) -> Vec<Sentence> {
    let parser = Parser {
        spacing: Default::default(),
        rules: Default::default(),
        is_affix: |_, _| false,
    };
    let mut reader = AnalysedReader::line_by_line(&Source::memory("text", text), None).unwrap();
    let mut sentences = Vec::new();
    while let Some(batch) = reader.next_batch().unwrap() {
        for line in batch.lines().iter() {
            let mut sentence = Sentence::default();
            batch.parse(line, &parser, &mut sentence);
            sentences.push(sentence);
        }
    }
    sentences
}

fn shown(sentence: &Sentence) -> Vec<Vec<(&str, &str, Role)>> {
    let words = sentence.words();
    words
        .map(|word| word.morphemes().map(|m| (m.form, m.pos, m.role)).collect())
        .collect()
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn conllu_keeps_every_line_word_form_and_tag(lines in vec(vec(word(), 0..5), 1..4)) {
        let sentences: Vec<_> = lines.iter().map(|words| sentence(words)).collect();
        let mut text = String::new();
        for ((sentence, line), number) in sentences.iter().zip(1..) {
            let start = text.len();
            write_conllu(sentence, line, number, str::to_owned, &mut text);
            let typed = format!("# text = {}", line.split_whitespace().collect::<Vec<_>>().join(" "));
            prop_assert_eq!(text[start..].lines().nth(2), Some(typed.trim_end()));
        }
        let found = read(&text);
        let written: Vec<_> = sentences.iter().map(|(sentence, _)| shown(sentence)).collect();
        prop_assert_eq!(found.iter().map(shown).collect::<Vec<_>>(), written);
    }

    #[test]
    fn spaced_text_keeps_every_word_and_form(words in vec(word(), 0..5)) {
        let first = (vec!["و".into()], "كتب".into(), Vec::new(), String::new());
        // A bar would make the line look like another format, and a mark of its own cannot bear affixes.
        let is_plain = |word: &Word| !word.1.contains('|') && (word.1.len() > 1 || word.0.len() + word.2.len() == 0);
        let words: Vec<Word> = [first].into_iter().chain(words.into_iter().filter(is_plain)).collect();
        let (sentence, _) = sentence(&words);
        let mut text = String::new();
        write_spaced(&sentence, |_, _| false, &mut text);
        let untagged = |sentence: &Sentence| -> Vec<(String, Role)> {
            sentence.morphemes().map(|m| (m.form.to_owned(), m.role)).collect()
        };
        prop_assert_eq!(untagged(&read(&text)[0]), untagged(&sentence));
    }
}
