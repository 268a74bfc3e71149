//! Each score on a case small enough to work out on paper.

use morphcut_corpus::analysed::{Format, Parser, StemRules};
use morphcut_corpus::links::Numbering;
use morphcut_corpus::{Links, Sentence};
use morphcut_eval::links::{LinkTally, ShapeTally};
use morphcut_eval::segments::SegmentTally;
use morphcut_eval::tagging::Tally;

fn links(line: &str) -> Links {
    Links::parse(line, Numbering::default()).unwrap()
}

#[test]
fn a_chunk_is_right_only_with_both_ends_and_its_type() {
    let mut tally = Tally::default();
    let gold = ["B-NP", "I-NP", "B-VP", "O", "B-NP", "B-NP"];
    tally.add(&gold, &["I-NP", "I-NP", "I-VP", "O", "B-NP", "I-NP"], None);
    let scores = tally.scores();
    assert_eq!(scores.chunk_f1, Some(2.0 * 2.0 / (4.0 + 3.0)));
    assert_eq!(scores.accuracy, 0.5);
    assert_eq!(
        (
            scores.labels["B-NP"].precision,
            scores.labels["B-NP"].recall
        ),
        (1.0, 1.0 / 3.0)
    );
    assert_eq!(scores.affix_accuracy, None);
}

#[test]
fn possible_links_help_precision_but_are_not_missed() {
    let mut tally = LinkTally::default();
    tally.add(
        &links("0-0 1-1"),
        &links("0-0 1-1 2-2 3-3"),
        &links("0-0 2-2 4-4"),
    );
    let scores = tally.scores();
    assert_eq!(
        (scores.precision, scores.recall, scores.aer),
        (2.0 / 3.0, 0.5, 0.4)
    );
}

#[test]
fn every_token_has_one_link_shape() {
    let mut tally = ShapeTally::default();
    tally.add(&links("0-0 1-1 1-2 1-3 2-4 3-4 4-5 4-6 5-6 6-6"), 8, 8);
    let shapes = tally.shapes();
    let shares = [
        shapes.one_to_one,
        shapes.one_to_many,
        shapes.many_to_one,
        shapes.many_to_many,
        shapes.unlinked,
    ];
    assert_eq!(shares.map(|share| share * 16.0), [2.0, 4.0, 3.0, 5.0, 2.0]);
}

#[test]
fn segments_are_scored_by_boundary_word_and_tag() {
    let [gold, found] = ["a|P bc|N d|S ||| ef|N", "a|P bcd|N ||| ef|V"].map(|line| {
        let mut sentence = Sentence::default();
        let parser = Parser {
            spacing: Default::default(),
            rules: StemRules::default(),
            is_affix: |_, _| false,
        };
        parser.parse(line, Format::Analysed, &mut sentence);
        sentence
    });
    let mut tally = SegmentTally::default();
    tally.add(&gold, &found);
    let scores = tally.scores();
    assert_eq!(
        (scores.precision, scores.recall, scores.word_accuracy),
        (1.0, 0.5, 0.5)
    );
    assert_eq!(scores.pos_accuracy, Some(0.25));
}

#[test]
fn the_bootstrap_agrees_with_the_normal_approximation() {
    use morphcut_eval::bootstrap::Bootstrap;
    // Both are right on 300 sentences, only the first on 60, only the second on 40.
    let systems = [0..360, 60..400].map(|right| {
        (0..1000)
            .map(|index| u64::from(right.contains(&index)))
            .collect()
    });
    let bootstrap = Bootstrap::new(&[1; 1000], &systems, 1);
    let reach = 1.96 * (0.36 * 0.64 / 1000f64).sqrt();
    let [low, high] = bootstrap.interval(0);
    assert!((low - (0.36 - reach)).abs() < 0.003 && (high - (0.36 + reach)).abs() < 0.003);
    // A lead of 20 in 100 disagreements is two standard deviations; ties add a little.
    assert!((0.035..0.07).contains(&bootstrap.p_value(0, 1)));
    assert_eq!(
        (bootstrap.p_value(1, 0), bootstrap.p_value(1, 1)),
        (bootstrap.p_value(0, 1), 1.0)
    );
}
