//! Training and aligning, on an invented language pair.

mod invented;

use invented::{Pair, SUFFIX, pairs, saved, train, train_with, word};
use morphcut_align::aligner::{
    AlignmentModel, Casing, Decoding, Options, PairCounts, TokenPairs, Workspace,
};
use morphcut_align::symmetrise::Symmetrisation::{self, Source, Target};

fn score(
    aligner: &AlignmentModel,
    pairs: &[Pair],
    decoding: Decoding,
    kept: Symmetrisation,
) -> f64 {
    let scores = pairs
        .iter()
        .map(|pair| pair.score(&pair.align(aligner, decoding).links(kept)));
    scores.sum::<f64>() / pairs.len() as f64
}

fn target_links(aligner: &AlignmentModel, source: &str, target: &str) -> String {
    let alignment = Pair::of(source, target).align(aligner, Decoding::Posterior);
    alignment.links(Target).to_string()
}

#[test]
fn new_pairs_get_the_right_links_however_they_are_decoded() {
    let (aligner, unseen) = (train(&pairs(1, 500, 5, 60)), pairs(2, 50, 5, 60));
    for decoding in [Decoding::Posterior, Decoding::Viterbi] {
        for kept in Symmetrisation::ALL {
            let score = score(&aligner, &unseen, decoding, kept);
            assert!(score > 0.98, "{decoding:?} {kept}: {score}");
        }
    }
}

#[test]
fn an_affix_with_no_counterpart_is_unlikely_to_have_a_link() {
    let aligner = train(&pairs(1, 500, 5, 60));
    for pair in pairs(2, 20, 5, 60) {
        for kept in [Target, Source] {
            let linked = pair
                .align(&aligner, Decoding::Posterior)
                .linked_probabilities(kept);
            for (token, linked) in pair.source.iter().zip(linked) {
                assert_eq!(linked < 0.3, token == SUFFIX, "{token}: {linked}");
            }
        }
    }
}

#[test]
fn unseen_words_are_linked_by_their_first_letters_or_their_spelling() {
    let aligner = train(&pairs(1, 500, 5, 60));
    // Reversed, so that position alone would get them wrong.
    let inflected = |first, numbers: [u32; 3]| numbers.map(|n| word(first, n) + "z").join(" ");
    let (source, target) = (inflected('α', [1, 2, 3]), inflected('a', [3, 2, 1]));
    assert_eq!(target_links(&aligner, &source, &target), "0-2 1-1 2-0");
    let names = target_links(&aligner, "Zurich 1984 Wyoming", "wyoming 1984 Zürich");
    assert_eq!(names, "0-2 1-1 2-0");
}

#[test]
fn case_is_folded_unless_it_is_kept() {
    let corpus = [Pair::of("Al al AL", "the")];
    let mut options = Options::default();
    assert_eq!(train_with(&corpus, 1, &options).1.source_words, 1);
    options.casing = Casing::Kept;
    assert_eq!(train_with(&corpus, 1, &options).1.source_words, 3);
}

#[test]
fn a_small_budget_prunes_and_spills_and_gives_the_same_bytes_on_any_threads() {
    let corpus = pairs(1, 2000, 12, 150);
    let mut options = Options::default();
    options.budget.memory = 1 << 20;
    let run = |threads, batch| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        pool.unwrap()
            .install(|| train_with(&corpus, batch, &options))
    };
    let (aligner, summary) = run(1, 2000);
    assert!(summary.disk_bytes > 0, "{summary:?}");
    assert!(score(&aligner, &corpus[..50], Decoding::Posterior, Target) > 0.95);
    assert!(saved(&aligner) == saved(&run(5, 7).0));
}

#[test]
fn what_does_not_fit_the_budget_is_reported() {
    let mut options = Options::default();
    options.budget.memory = 1;
    let (_, summary) = train_with(&pairs(1, 1000, 12, 250), 100, &options);
    assert!(
        summary.dropped_tokens > 0 && summary.source_words < 400,
        "{summary:?}"
    );
    // Unrelated sides, whose links never settle on a few pairs.
    let mut noise = pairs(1, 1000, 12, 150);
    for (pair, other) in noise.iter_mut().zip(pairs(2, 1000, 12, 150)) {
        pair.target = other.target;
    }
    let (_, summary) = train_with(&noise, 100, &options);
    assert!(
        summary.pruned_entries > 0 && summary.lexicon_entries < 3 * 4096,
        "{summary:?}"
    );
}

#[test]
fn awkward_pairs_are_counted_and_aligned_soundly() {
    let long = pairs(3, 1, 600, 400).remove(0);
    let awkward = [
        Pair::of("", ""),
        Pair::of("a", ""),
        Pair::of("", "b"),
        Pair::of("a", &"b ".repeat(20)),
        Pair::of(&"a ".repeat(3000), "b"),
        Pair::of(&"a ".repeat(300), &"b ".repeat(300)),
        long.clone(),
    ];
    let corpus = [&pairs(1, 2000, 5, 400)[..], &awkward].concat();
    let (aligner, summary) = train_with(&corpus, 100, &Options::default());
    let pair_counts = PairCounts {
        pairs: 2007,
        empty: 3,
        long: 3,
        lopsided: 2,
    };
    assert_eq!(summary.pair_counts, pair_counts);
    let mut workspace = Workspace::default();
    for pair in &awkward {
        for decoding in [Decoding::Posterior, Decoding::Viterbi] {
            let alignment = aligner.align(&pair.source, &pair.target, decoding, &mut workspace);
            assert_eq!(alignment, pair.align(&aligner, decoding));
            let links = alignment.links(Symmetrisation::Union);
            assert_eq!(
                links.out_of_range(pair.source.len(), pair.target.len()),
                None
            );
            let linked = alignment.linked_probabilities(Target);
            assert_eq!(linked.len(), pair.source.len());
            assert!(linked.iter().all(|linked| (0.0..=1.0).contains(linked)));
        }
    }
    // A NaN in the parameters would ruin these, and a shifted piece the longer one.
    for pair in [long, pairs(4, 1, 2000, 400).remove(0)] {
        let score = score(&aligner, &[pair], Decoding::Posterior, Target);
        assert!(score > 0.9, "{score}");
    }
}

#[test]
fn an_empty_corpus_gives_a_model_that_knows_nothing() {
    let alignment = Pair::of("a", "b").align(&train(&[]), Decoding::Posterior);
    assert!((alignment.posteriors()[0].probability - 0.7).abs() < 0.01);
}

#[test]
fn progress_reaches_its_total() {
    let (corpus, mut last) = (invented::stored(&pairs(1, 2, 1, 5), 1), None);
    let progress = |step: &str, done| last = Some((step.to_owned(), done));
    AlignmentModel::train(&corpus, &Options::default(), progress).unwrap();
    assert_eq!(last, Some(("training the aligner".into(), corpus.count)));
}

#[test]
fn a_pair_gets_the_same_bits_in_any_company() {
    let corpus = [pairs(1, 500, 5, 400), pairs(2, 3, 150, 400)].concat();
    let aligner = train(&corpus);
    let mut tokens = TokenPairs::default();
    let mut workspace = Workspace::default();
    for Pair { source, target, .. } in &corpus {
        let [source, target] = [source, target].map(|side| side.iter().map(String::as_str));
        aligner.look_up(source, target, &mut tokens, &mut workspace);
    }
    for decoding in [Decoding::Posterior, Decoding::Viterbi] {
        let together = aligner.align_all(&tokens, decoding, &mut workspace);
        let alone = corpus.iter().map(|pair| pair.align(&aligner, decoding));
        assert_eq!(together, Vec::from_iter(alone));
    }
}
