//! What holds for a discovered analyser on any text, and for any file that claims to be one.

use morphcut_corpus::analysed::{Format, StemRules, write_analysed};
use morphcut_corpus::normalise::clean;
use morphcut_corpus::{Role, Sentence};
use morphcut_morph::affixes;
use morphcut_morph::discovery::{
    Discovered, KIND, Layout, Mdl, Method, Settings, WordCounts, WordList, Workspace, discover,
};
use morphcut_runtime::container::{Container, ContainerWriter};
use morphcut_runtime::output::Output;
use morphcut_runtime::{Budget, Source};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use unicode_segmentation::UnicodeSegmentation;

/// Clusters of several scripts, and what stands between words.
const PIECES: [&str; 26] = [
    "a",
    "B",
    "ing",
    "q\u{301}",
    "e\u{301}",
    "कि",
    "ता",
    "क्षि",
    "ं",
    "بَ",
    "كّ",
    "ها",
    "\u{200c}",
    "กำ",
    "한",
    "👩\u{200d}👧",
    "🇮🇷",
    "🏴\u{e0067}\u{e007f}",
    "\u{600}",
    "7",
    ".",
    "|",
    "+",
    " ",
    " ",
    " ",
];

fn learn(text: &str, method: Method) -> Discovered {
    let (mut counts, budget) = (WordCounts::default(), Budget::default());
    let source = Source::memory("text", format!("word {text}"));
    counts.read(&source, Layout::Text, &budget, |_| {}).unwrap();
    let words = WordList::new(counts, 1, &budget);
    discover(&words, Settings { method, seed: 1 }, &|_| {})
}

fn analyse(analyser: &Discovered, line: &str) -> Sentence {
    let mut sentence = Sentence::default();
    analyser.analyse(line, &mut Workspace::default(), &mut sentence);
    sentence
}

fn text(pieces: usize) -> impl Strategy<Value = String> {
    prop::collection::vec(select(&PIECES[..]), 0..pieces).prop_map(|pieces| pieces.concat())
}

fn method() -> impl Strategy<Value = Method> {
    select(vec![
        Method::default(),
        Method::Mdl(Mdl::PLAIN),
        Method::Rewarded(Mdl::REWARDED),
    ])
}

fn clusters<'a>(texts: impl Iterator<Item = &'a str>) -> Vec<String> {
    let clusters = texts.flat_map(|text| text.graphemes(true));
    let bare = clusters.map(|cluster| cluster.replace('\u{200c}', ""));
    bare.filter(|cluster| !cluster.is_empty()).collect()
}

fn has_one_stem_a_word(sentence: &Sentence) -> bool {
    let stems =
        |word: std::ops::Range<usize>| word.filter(|&i| sentence.role(i) == Role::Stem).count();
    sentence.word_ranges().all(|word| stems(word) == 1)
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn every_cluster_comes_out_whole_and_in_order(seen in text(400), unseen in text(60), method in method()) {
        let line = format!("{seen} {unseen}");
        let sentence = analyse(&learn(&seen, method), &line);
        let cleaned: Vec<_> = line.split_whitespace().map(clean).collect();
        prop_assert_eq!(
            clusters(sentence.morphemes().map(|morpheme| morpheme.form)),
            clusters(cleaned.iter().map(|piece| &**piece))
        );
        prop_assert!(has_one_stem_a_word(&sentence));
    }

    #[test]
    fn a_saved_analyser_and_its_written_output_read_back_the_same(seen in text(400), unseen in text(60), method in method()) {
        let (analyser, line) = (learn(&seen, method), format!("{seen} {unseen}"));
        let mut sentence = analyse(&analyser, &line);
        let reopened = Discovered::open(&Source::memory("model", analyser.to_bytes()?))?;
        prop_assert_eq!(&analyse(&reopened, &line), &sentence);

        let (mut written, mut read) = (String::new(), Sentence::default());
        write_analysed(&sentence, &mut written);
        affixes::parser(StemRules::default()).parse(&written, Format::Analysed, &mut read);
        sentence.move_spans(|_| 0..0);
        prop_assert_eq!(read, sentence);
    }

    #[test]
    fn a_forged_file_is_refused_or_works(
        text in text(200),
        changes in prop::collection::vec((0..5usize, any::<Index>(), prop_oneof![0..8u8, any::<u8>()]), 1..3),
    ) {
        let model = Source::memory("model", learn(&text, Method::Mdl(Mdl::PLAIN)).to_bytes()?);
        let container = Container::open(&model, KIND)?;
        let mut sections: Vec<_> = (0..5).map(|i| container.section(i).unwrap().to_vec()).collect();
        for (section, place, byte) in changes {
            if !sections[section].is_empty() {
                *place.get_mut(&mut sections[section]) = byte;
            }
        }
        let forged = Output::collect(|output| {
            let mut writer = ContainerWriter::new(output, KIND)?;
            sections.iter().try_for_each(|section| writer.section(section))?;
            writer.finish()
        })?;
        match Discovered::open(&Source::memory("forged", forged)) {
            Ok(analyser) => {
                prop_assert!(has_one_stem_a_word(&analyse(&analyser, &text)));
                prop_assert!(analyser.affixes().all(|affix| affix.words > 0));
            }
            Err(error) => prop_assert!(error.to_string().contains("malformed")),
        }
    }
}
