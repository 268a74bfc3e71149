//! `train-reorder`, `reorder` and `score order`.

use crate::sandbox::{Sandbox, number};

const TRAIN: &str = "train-reorder --source s --target t --links l";
const TREE: &str = "(S (NP (PRP She)) (VP (VBD bought) (NP (DT a) (JJ green) (NN hat))) (. .))\n";
const TEXT: &str = "She bought a green hat .\n";
const ORDERED: &str = "She a hat green bought .\n";

/// English in `s`, with its trees, and in `t` a language with its verb last and adjectives behind.
fn grammar() -> Sandbox {
    let mut files = <[String; 4]>::default();
    for subject in ["I", "We", "They"] {
        for verb in ["saw", "wanted", "found"] {
            for (adjective, noun) in [("big", "house"), ("new", "car"), ("big", "car")] {
                files[0] += &format!("{subject} {verb} a {adjective} {noun} .\n");
                files[1] += &format!("{subject}o {noun}o {adjective}o {verb}o .\n");
                files[2] += "0-0 1-3 2-1 3-2 4-1 5-4\n";
                let words = [
                    ("She", subject),
                    ("bought", verb),
                    ("green", adjective),
                    ("hat", noun),
                ];
                files[3] += &words
                    .iter()
                    .fold(TREE.to_owned(), |t, (a, b)| t.replace(a, b));
            }
        }
    }
    let sandbox = Sandbox::new();
    for (name, text) in ["s", "t", "l", "trees"].into_iter().zip(files) {
        sandbox.write(name, text);
    }
    sandbox.write("text", TEXT);
    sandbox.write("text.trees", TREE);
    sandbox
}

#[test]
fn each_method_learns_the_order_with_and_without_trees() {
    let sandbox = grammar();
    for method in ["rules", "trees", "learned"] {
        for (learn, apply) in [("", ""), ("--trees trees", "--trees text.trees")] {
            sandbox.ok(&format!("{TRAIN} --method {method} {learn} -o m"));
            assert_eq!(sandbox.ok(&format!("reorder -m m text {apply}")), ORDERED);
        }
    }
    assert_eq!(
        sandbox.ok("reorder -m m text --permutation"),
        "0 2 4 3 1 5\n"
    );
}

#[test]
fn raw_text_is_aligned_and_only_ever_permuted() {
    let sandbox = Sandbox::with_sample();
    let long = "The man, who ate it, saw a big dog ".repeat(300);
    let text = format!(
        "“I don’t like the new school,” he said.\n\n  ||| \u{200e} ( مرحبا\u{a0}x\n{long}\n"
    );
    sandbox.write("text", &text);
    for method in ["rules", "learned"] {
        sandbox.ok(&format!(
            "train-reorder --source train.en --target train.ar --method {method} -o m"
        ));
        let words = sandbox.ok("reorder -m m text");
        let orders = sandbox.ok("reorder -m m text --permutation");
        assert_eq!([words.lines().count(), orders.lines().count()], [4, 4]);
        for ((line, words), order) in text.lines().zip(words.lines()).zip(orders.lines()) {
            let tokens: Vec<&str> = line.split_whitespace().collect();
            let order = order.split_whitespace().map(|at| at.parse().unwrap());
            let mut order: Vec<usize> = order.collect();
            assert!(
                words
                    .split_whitespace()
                    .eq(order.iter().map(|&at| tokens[at]))
            );
            order.sort_unstable();
            assert!(order.into_iter().eq(0..tokens.len()));
        }
        assert!(method == "rules" || words.contains("dog big"));
    }
}

#[test]
fn no_thread_count_or_budget_changes_a_model() {
    let sandbox = Sandbox::new();
    let corpus = "--source train.tok.en --target t --links train.links --swap-links";
    sandbox.write("t", sandbox.read("train.ana").replace("|||", ""));
    for method in ["rules", "learned"] {
        let call = format!("train-reorder {corpus} --method {method}");
        sandbox.ok(&format!("{call} --threads 1 -o one"));
        sandbox.ok(&format!("{call} --threads 3 --memory 1M -o other"));
        assert!(sandbox.bytes("one") == sandbox.bytes("other"), "{method}");
    }
}

#[test]
fn missing_and_broken_trees_fall_back_and_are_counted() {
    let sandbox = grammar();
    let (deep, other) = ("(S ".repeat(100_000), TREE.replace("hat", "scarf"));
    sandbox.write("text", TEXT.repeat(5));
    sandbox.write("bad", format!("{TREE}\n{deep}\n{other}{TREE}"));
    for method in ["trees", "learned"] {
        sandbox.ok(&format!("{TRAIN} --trees trees --method {method} -o m"));
        let (text, log) = sandbox.ends(0, "reorder -m m text --trees bad --quiet");
        assert_eq!(text, ORDERED.repeat(5));
        assert!(log.contains("3 (1 missing, 2 broken)"), "{log}");
        assert!(log.contains("bad:3: the tree passes the limit of 256 levels"));
    }
    let (_, log) = sandbox.ends(0, &format!("{TRAIN} --trees text.trees -o m"));
    assert!(log.contains("has 1 trees, but s has 27 lines") && log.contains("27 ("));
}

#[test]
fn dependencies_serve_as_trees_unless_the_classifier_knows_only_brackets() {
    let sandbox = grammar();
    let rows = (1..).zip(TEXT.split_whitespace()).zip([2, 0, 5, 5, 2, 2]);
    let rows =
        rows.map(|((id, form), head)| format!("{id}\t{form}\t_\t_\t_\t_\t{head}\tdep\t_\t_\n"));
    sandbox.write("rows", rows.collect::<String>());
    sandbox.ok(&format!("{TRAIN} --trees trees -o m"));
    let (text, log) = sandbox.ends(0, "reorder -m m text --trees rows");
    assert!(text == ORDERED && log.contains("not trained to use trees in CoNLL-U"));
    sandbox.write("t", "a b c d e f\n");
    sandbox.write("l", "0-0 2-1 4-2 3-3 1-4 5-5\n");
    sandbox.ok("train-reorder --source text --target t --links l --trees rows --method trees -o m");
    let (text, log) = sandbox.ends(0, "reorder -m m text --trees rows");
    assert!(text == ORDERED && !log.contains("warning"), "{text}{log}");
}

#[test]
fn bad_input_is_named_and_leaves_no_output() {
    let sandbox = grammar();
    sandbox.ok(&format!("{TRAIN} -o m"));
    sandbox.fails(
        1,
        "reorder -m m text --trees trees -o out",
        &["27 trees", "1 lines"],
    );
    sandbox.fails(
        1,
        "reorder -m m text --trees text -o out",
        &["text:1", "neither"],
    );
    sandbox.fails(
        1,
        "reorder -m text text -o out",
        &["not a morphcut reorderer"],
    );
    sandbox.write("cut", &sandbox.bytes("m")[..100]);
    sandbox.fails(1, "reorder -m cut text -o out", &["truncated"]);
    sandbox.fails(
        1,
        &format!("{TRAIN} --trees trees -o trees"),
        &["also an input"],
    );
    sandbox.write("l", "\n".repeat(27));
    sandbox.fails(1, &format!("{TRAIN} -o out"), &["no pair has a link"]);
    sandbox.write("l", "0-9\n".repeat(27));
    sandbox.fails(1, &format!("{TRAIN} -o out"), &["l:1", "link 0-9"]);
    assert!(!sandbox.path("out").exists());
}

#[test]
fn an_order_is_scored_against_links_or_permutations() {
    let sandbox = Sandbox::new();
    sandbox.write("links", "0-2 1-1 2-0\n\n");
    sandbox.write("right", "2 1 0\n\n");
    sandbox.write("order", "1 2 0\n\n");
    let scores = sandbox.json("score order --gold links order");
    assert_eq!(scores, sandbox.json("score order --gold right order"));
    for (name, expected) in [
        ("precision", 1.0),
        ("recall", 2.0 / 3.0),
        ("kendall_tau", 1.0 / 3.0),
        ("crossing_links", 1.0),
        ("crossing_links_before", 3.0),
    ] {
        assert!((number(&scores[name]) - expected).abs() < 1e-9, "{name}");
    }
    assert!(
        sandbox
            .ok("score order --gold links order")
            .contains(" 0.3333\n")
    );
    assert!(
        sandbox
            .ok("score order --help")
            .contains("Example:\n  morphcut score order")
    );
    for (order, expected) in [
        ("1 1 0\n\n", "order:1: expected each of 0 to 2 once"),
        ("a b c\n\n", "--permutation"),
        ("1 0\n\n", "links:1: this line goes up to token 2"),
        ("0 1 2\n\n0\n", "has 2 lines"),
    ] {
        sandbox.write("order", order);
        sandbox.fails(1, "score order --gold links order", &[expected]);
    }
}
