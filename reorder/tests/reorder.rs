//! The three methods on a made-up grammar, and their model files.

use morphcut_corpus::trees::{Notation, Tree};
use morphcut_corpus::{Link, Upos};
use morphcut_morph::english::describe;
use morphcut_reorder::{Method, OrderModel, TaggedLine, Trainer, TrainingExamples};
use morphcut_runtime::output::Output;
use morphcut_runtime::{Budget, ErrorKind, Result, Source};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::sync::LazyLock;

const METHODS: [Method; 3] = [Method::Rules, Method::Trees, Method::Learned];
/// Version 1 of each method, trained on [`CORPUS`]. Never make them again.
const FIXTURES: [&[u8]; 3] = [
    include_bytes!("fixtures/reorderer-rules-v1.model"),
    include_bytes!("fixtures/reorderer-trees-v1.model"),
    include_bytes!("fixtures/reorderer-learned-v1.model"),
];
/// Trees with their orders: the verb goes last, and an adjective after its noun.
const CORPUS: [(&str, &[u32]); 4] = [
    (
        "(S (NP (PRON we)) (VP (VERB see) (NP (NOUN dogs))) (PUNCT .))",
        &[0, 2, 1, 3],
    ),
    (
        "(S (NP (PRON I)) (VP (VERB like) (NP (ADJ red) (NOUN wine))) (PUNCT .))",
        &[0, 3, 2, 1, 4],
    ),
    (
        "(S (NP (ADJ old) (NOUN men)) (VP (VERB sleep)) (PUNCT .))",
        &[1, 0, 2, 3],
    ),
    (
        "(S (NP (NOUN cats)) (VP (VERB eat) (NP (ADJ small) (NOUN fish))))",
        &[0, 3, 2, 1],
    ),
];
const UNSEEN: &str =
    "(S (NP (ADJ young) (NOUN girls)) (VP (VERB read) (NP (ADJ long) (NOUN books))) (PUNCT .))";
static MODELS: LazyLock<[OrderModel; 3]> = LazyLock::new(|| METHODS.map(train));

fn sentence(tree: &Tree, with_tree: bool) -> TaggedLine {
    let leaves = tree.leaves.iter();
    let tagged = leaves.map(|leaf| (&*leaf.form, Upos::from_name(&leaf.tag).unwrap(), None));
    TaggedLine::new(&describe(tagged), with_tree.then_some(tree))
}

fn parse(text: &str) -> Tree {
    Tree::parse(text, Notation::Penn).unwrap()
}

fn train(method: Method) -> OrderModel {
    let trainer = Trainer::new(method, Some(Notation::Penn), 4, &Budget::default());
    let mut examples = TrainingExamples::default();
    for (tree, order) in CORPUS.repeat(10) {
        let links = (0..)
            .zip(order)
            .map(|(target, &source)| Link { source, target });
        let sentence = sentence(&parse(tree), true);
        trainer
            .add_sentence(&sentence, &links.collect(), &mut examples)
            .unwrap();
    }
    trainer.merge(&examples).unwrap();
    trainer.finish(&|_, _| {}).unwrap()
}

fn load(bytes: &[u8]) -> Result<OrderModel> {
    OrderModel::load(&Source::memory("order.model", bytes))
}

/// The order without the tree, and with it.
fn orders(model: &OrderModel, tree: &str) -> [String; 2] {
    let tree = parse(tree);
    [false, true].map(|with_tree| {
        let order = model.order(&sentence(&tree, with_tree));
        let words = order.iter().map(|&word| &*tree.leaves[word].form);
        words.collect::<Vec<_>>().join(" ")
    })
}

fn assert_permutes(model: &OrderModel, tree: &Tree) {
    for with_tree in [false, true] {
        let mut order = model.order(&sentence(tree, with_tree));
        order.sort_unstable();
        assert!(order.into_iter().eq(0..tree.leaves.len()));
    }
}

#[test]
fn rules_take_the_longest_known_start_and_then_the_rest() {
    // ADJ NOUN VERB is known from "old men sleep", and ADJ NOUN PUNCT from "red wine ."
    assert_eq!(
        orders(&MODELS[0], UNSEEN),
        ["girls young read books long ."; 2]
    );
}

#[test]
fn trees_move_whole_phrases_and_leave_clauses_in_place() {
    assert_eq!(
        orders(&MODELS[1], UNSEEN)[1],
        "girls young books long read ."
    );
    let tree =
        "(S (NP (PRON I)) (VP (VERB know) (S (NP (PRON we)) (VP (VERB eat) (NP (NOUN figs))))))";
    assert_eq!(orders(&MODELS[1], tree)[1], "I know we figs eat");
}

#[test]
fn the_classifier_orders_unseen_words_with_and_without_a_tree() {
    assert_eq!(
        orders(&MODELS[2], UNSEEN),
        ["girls young books long read ."; 2]
    );
}

#[test]
fn a_loaded_model_is_the_saved_one() {
    let saved = |model: &OrderModel| Output::collect(|output| model.save(output)).unwrap();
    for model in &*MODELS {
        let loaded = load(&saved(model)).unwrap();
        assert_eq!(orders(&loaded, UNSEEN), orders(model, UNSEEN));
        assert_eq!(saved(&loaded), saved(model));
    }
}

#[test]
fn files_of_version_1_give_their_recorded_orders() {
    let (by_words, by_phrases) = (
        "girls young read books long .",
        "girls young books long read .",
    );
    let recorded = [[by_words; 2], [by_words, by_phrases], [by_phrases; 2]];
    for ((bytes, method), recorded) in FIXTURES.into_iter().zip(METHODS).zip(recorded) {
        let model = load(bytes).unwrap();
        assert_eq!(model.method(), method);
        assert_eq!(orders(&model, UNSEEN), recorded);
    }
}

#[test]
fn nonsense_under_a_right_checksum_is_refused_or_harmless() {
    let (tree, mut refused, mut accepted) = (parse(UNSEEN), 0, 0);
    for fixture in FIXTURES {
        let checked = fixture.len() - 12;
        for offset in (24..checked).filter(|&offset| offset < 400 || offset + 40 > checked) {
            for value in [0, 1, 2, 0x7f, 0xff] {
                let mut bytes = fixture.to_vec();
                bytes[offset] = value;
                let checksum = crc32fast::hash(&bytes[..checked]);
                bytes[checked..checked + 4].copy_from_slice(&checksum.to_le_bytes());
                match load(&bytes) {
                    Ok(model) => {
                        assert_permutes(&model, &tree);
                        accepted += 1;
                    }
                    Err(error) => {
                        assert_eq!(error.kind(), ErrorKind::Model);
                        refused += 1;
                    }
                }
            }
        }
    }
    assert!(refused > 0 && accepted > 0);
}

fn any_tree() -> impl Strategy<Value = String> {
    let word = "\\((NOUN|VERB|ADJ|PRON|PUNCT|ADP|X) (we|red|see|[.,]|é,)\\)";
    word.prop_recursive(5, 300, 12, |inner| {
        let parts = ("S|NP|VP|PP|Y", prop::collection::vec(inner, 1..12));
        parts.prop_map(|(label, children)| format!("({label} {})", children.join(" ")))
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 64, ..Default::default() })]

    #[test]
    fn every_order_is_a_permutation(trees in prop::collection::vec(any_tree(), 1..4)) {
        let tree = Tree::parse(&format!("(S {})", trees.join(" ")), Notation::Penn);
        prop_assume!(tree.is_ok());
        for model in &*MODELS {
            assert_permutes(model, tree.as_ref().unwrap());
        }
    }
}
