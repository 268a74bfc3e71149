//! Phrase extraction and the table's scores, against their definitions.

use morphcut_corpus::{Link, Links};
use morphcut_phrases::bootstrap::{self, Event};
use morphcut_phrases::{Batch, Escaping, KnownLinks, LinkedText, Spans, Table, consistent_spans};
use morphcut_runtime::Budget;
use morphcut_runtime::output::Output;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::collections::{BTreeMap, HashSet};

/// Words that sort on both sides of the bars and of the space, and that start alike.
const WORDS: [&str; 6] = ["a", "a\u{1}", "ab", "|", "~", "é"];

#[derive(Clone, Debug)]
struct Pair {
    words: [Vec<&'static str>; 2],
    links: Links,
}

fn pair() -> impl Strategy<Value = Pair> {
    let sentence = || prop::collection::vec(prop::sample::select(&WORDS[..]), 0..11);
    let links = prop::collection::vec((0..10u32, 0..10u32), 0..14);
    (sentence(), sentence(), links).prop_map(|(sources, targets, links)| {
        let links = links
            .into_iter()
            .map(|(source, target)| Link { source, target });
        let fits =
            |l: &Link| sources.len() > l.source as usize && targets.len() > l.target as usize;
        Pair {
            links: links.filter(fits).collect(),
            words: [sources, targets],
        }
    })
}

impl Pair {
    /// Every pair of spans, with how many links have both ends in it and how many have one.
    fn boxes(&self, max_words: usize) -> Vec<(Spans, usize, usize)> {
        let [sources, targets] = self.words.each_ref().map(|words| {
            let all = (0..words.len()).flat_map(|a| (a + 1..=words.len()).map(move |b| a..b));
            all.filter(|span| span.len() <= max_words)
                .collect::<Vec<_>>()
        });
        let all = sources
            .iter()
            .flat_map(|s| targets.iter().map(move |t| [s.clone(), t.clone()]));
        let count = |spans: Spans| {
            let ends = |link: &Link| {
                usize::from(spans[0].contains(&(link.source as usize)))
                    + usize::from(spans[1].contains(&(link.target as usize)))
            };
            let [inner, leaving] =
                [2, 1].map(|n| self.links.iter().filter(|l| ends(l) == n).count());
            (spans, inner, leaving)
        };
        all.map(count).collect()
    }

    fn by_definition(&self, max_words: usize) -> HashSet<Spans> {
        let boxes = self.boxes(max_words).into_iter();
        let agreeing = boxes.filter(|&(_, inner, leaving)| inner > 0 && leaving == 0);
        agreeing.map(|(spans, ..)| spans).collect()
    }
}

fn text_of(pairs: &[Pair]) -> LinkedText {
    let mut batch = Batch::new(Escaping::Separators);
    for pair in pairs {
        batch.push(
            [&pair.words[0], &pair.words[1]],
            KnownLinks::Given(&pair.links),
        );
    }
    let mut text = LinkedText::new(Escaping::Separators, &Budget::default());
    text.push(&batch).unwrap();
    text.flush().unwrap();
    text
}

fn heuristic(pairs: &[Pair], max_words: usize) -> String {
    let text = text_of(pairs);
    let table = Table::heuristic(&text, max_words, &|_, _| {}).unwrap();
    let bytes = Output::collect(|output| table.write(None, output, &|_, _| {}).map(drop));
    String::from_utf8(bytes.unwrap()).unwrap()
}

fn worked(source: &'static str, target: &'static str, links: &str) -> Pair {
    Pair {
        words: [source, target].map(|line| line.split(' ').collect()),
        links: Links::parse(links, Default::default()).unwrap(),
    }
}

#[test]
fn a_worked_table_has_the_lexical_weights_and_the_commonest_links() {
    let pairs = [
        worked("a b", "x y", "0-0 0-1 1-0"),
        worked("a b", "x y", "0-0 0-1 1-0"),
        worked("a b", "x y", "0-0 1-0 1-1"),
        worked("a c", "x", "0-0"),
        worked("d", "z", ""),
    ];
    // a has 4 links to x and 2 to y; b has 3 and 1; c and d have none.
    // For `a b ||| x y`, lex(s|t) = (4/7 + 2/3)/2 · 3/7, and lex(t|s) = (4/6 + 3/4)/2 · 2/6.
    let expected = "\
a b ||| x y ||| 1 0.265306 1 0.236111 ||| 0-0 0-1 1-0 ||| 3 3 3
a c ||| x ||| 0.5 0.285714 1 0.666667 ||| 0-0 ||| 2 1 1
a ||| x ||| 0.5 0.571429 1 0.666667 ||| 0-0 ||| 2 1 1
";
    assert_eq!(heuristic(&pairs, 7), expected);
}

#[test]
fn a_phrase_with_more_partners_than_a_batch_keeps_one_count() {
    let many = |number: usize| &*format!("w{number}").leak();
    let pairs =
        (0..10_000).flat_map(|n| [worked("a", many(n), "0-0"), worked(many(n), "a", "0-0")]);
    let table = heuristic(&pairs.collect::<Vec<_>>(), 7);
    assert_eq!(table.lines().count(), 20_000);
    for line in table.lines() {
        let counts = if line.starts_with("a ") {
            "| 1 10000 1"
        } else {
            "| 10000 1 1"
        };
        assert!(line.ends_with(counts), "{line}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn extraction_gives_each_pair_of_the_definition_once(pair in pair(), max_words in 1..12usize) {
        let (lengths, mut found) = (pair.words.each_ref().map(Vec::len), HashSet::new());
        consistent_spans(lengths, pair.links.iter().copied(), max_words, |spans| {
            assert!(found.insert(spans));
        });
        prop_assert_eq!(found, pair.by_definition(max_words));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 48, ..Default::default() })]

    #[test]
    fn a_table_is_sorted_and_has_the_counts_of_the_definition(
        pairs in prop::collection::vec(pair(), 0..8),
    ) {
        let (mut joint, mut totals) = (BTreeMap::new(), [BTreeMap::new(), BTreeMap::new()]);
        for pair in &pairs {
            for spans in pair.by_definition(7) {
                let phrases = [0, 1].map(|side| pair.words[side][spans[side].clone()].join(" "));
                (0..2).for_each(|side| *totals[side].entry(phrases[side].clone()).or_insert(0) += 1);
                *joint.entry(phrases).or_insert(0) += 1;
            }
        }
        let table = heuristic(&pairs, 7);
        prop_assert!(table.lines().is_sorted());
        for line in table.lines() {
            let fields: Vec<&str> = line.split(" ||| ").collect();
            let count = joint.remove(&[fields[0], fields[1]].map(str::to_owned)).unwrap();
            let [source, target] = [0, 1].map(|side| totals[side][fields[side]]);
            prop_assert_eq!(fields[4], format!("{target} {source} {count}"));
            let scores: Vec<f64> = fields[2].split(' ').map(|s| s.parse().unwrap()).collect();
            prop_assert!((scores[0] * f64::from(target) / f64::from(count) - 1.0).abs() < 1e-5);
            prop_assert!((scores[2] * f64::from(source) / f64::from(count) - 1.0).abs() < 1e-5);
            prop_assert!(scores.iter().all(|&score| 0.0 < score && score <= 1.0));
        }
        prop_assert!(joint.is_empty());
    }

    #[test]
    fn the_bootstrap_counts_the_candidates_of_the_definition(
        pairs in prop::collection::vec(pair(), 0..4),
    ) {
        let boxes = pairs.iter().flat_map(|pair| pair.boxes(7));
        let expected = boxes.filter(|([sources, targets], inner, _)| {
            sources.len().abs_diff(targets.len()) <= 4 && 2 * inner >= sources.len().min(targets.len())
        });
        let options = bootstrap::Options {
            max_words: 7,
            corpus_pairs: pairs.len() as u64,
            gold: Vec::new(),
            dictionary: None,
            precision: None,
            max_share: 1.0,
            max_rounds: 2,
            without: Vec::new(),
        };
        let (text, mut counted, mut accepted) = (text_of(&pairs), None, 0);
        let tell = &mut |news| match news {
            Event::Counted { candidates, .. } => counted = Some(candidates),
            Event::Round(round) => accepted = round.accepted,
        };
        let table = bootstrap::bootstrap(&text, &options, &|_, _| {}, tell).unwrap();
        prop_assert_eq!(counted, Some(expected.count() as u64));
        let size = table.write(None, &mut Output::stream("", std::io::sink()), &|_, _| {});
        prop_assert_eq!(size.unwrap().occurrences, accepted);
    }
}
