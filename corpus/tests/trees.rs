//! Reading trees, laying them over tokens, and dealing them out to sentences.

use morphcut_corpus::trees::Notation::{Conllu, Penn};
use morphcut_corpus::trees::{MAX_DEPTH, MAX_WORDS, Notation, Tree, TreeFile};
use morphcut_runtime::Source;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn conllu(words: &[(&str, usize)]) -> String {
    let row = |(id, (form, head))| format!("{id}\t{form}\t_\tX\t_\t_\t{head}\tr{id}\t_\t_\n");
    (1..).zip(words.iter().copied()).map(row).collect()
}

fn outline(tree: &Tree) -> String {
    let phrases = tree.phrases.iter();
    let phrases = phrases.map(|phrase| format!("{}{:?}", phrase.label, phrase.span));
    phrases.collect::<Vec<_>>().join(" ")
}

fn cause(text: &str, notation: Notation) -> String {
    Tree::parse(text, notation).unwrap_err().to_string()
}

fn assert_nested(tree: &Tree) {
    for (index, phrase) in tree.phrases.iter().enumerate() {
        assert!(!phrase.span.is_empty() && phrase.span.end <= tree.leaves.len());
        assert!(phrase.head.is_none_or(|head| phrase.span.contains(&head)));
        for later in &tree.phrases[index + 1..] {
            let is_inside =
                later.span.start >= phrase.span.start && later.span.end <= phrase.span.end;
            assert!(is_inside || later.span.start >= phrase.span.end);
        }
    }
}

/// The first word of the tree that each line gets: `-` for none, and `!` for a broken one.
fn dealt(trees: &str, lines: &[&str]) -> String {
    let source = Source::memory("trees", trees);
    let file = TreeFile::survey(&source, "text", lines.len() as u64).unwrap();
    let mut reader = file.open().unwrap();
    let first_word = |line: &&str| {
        let tokens: Vec<&str> = line.split_whitespace().collect();
        match reader
            .next_for(line)
            .unwrap()
            .map(|t| file.fit(&t, &tokens))
        {
            Some(Ok(tree)) => tree.leaves[0].form.clone(),
            Some(Err(_)) => "!".to_owned(),
            None => "-".to_owned(),
        }
    };
    lines.iter().map(first_word).collect()
}

#[test]
fn brackets_lose_their_traces_and_function_tags() {
    let text = "( (S (NP-SBJ-1 (-NONE- *)) (VP (VB Go)\n (NP=2 (DT the)(NN way))) (. .)) )";
    let tree = Tree::parse(text, Penn).unwrap();
    assert_eq!(outline(&tree), "0..4 S0..4 VP0..3 NP1..3");
    assert_eq!((&*tree.leaves[2].form, &*tree.leaves[2].tag), ("way", "NN"));
}

#[test]
fn a_dependent_that_stands_apart_is_lifted() {
    // "who" depends on "saw", across the root.
    let rows = conllu(&[("who", 4), ("said", 0), ("you", 4), ("saw", 2)]);
    let text = format!("# text\n1-2\twhosaid{}\n{rows}", "\t_".repeat(8));
    let tree = Tree::parse(&text, Conllu).unwrap();
    assert_eq!(outline(&tree), "r20..4 r10..1 r42..4 r32..3");
}

#[test]
fn broken_trees_are_named() {
    assert!(cause("(S (NP (DT a)", Penn).contains("never closed"));
    assert!(cause("(S (DT a)))", Penn).contains("outside"));
    assert!(cause("(())", Penn).contains("no words"));
    assert!(cause(&conllu(&[("a", 2), ("b", 1)]), Conllu).contains("cycle"));
    assert!(cause(&conllu(&[("a", 2)]), Conllu).contains("past the end"));
    assert!(cause("1\ta\n", Conllu).contains("not a CoNLL-U row"));
}

#[test]
fn depth_and_length_have_limits() {
    let nested =
        |depth: usize| format!("{}(N a){}", "(S ".repeat(depth - 1), ")".repeat(depth - 1));
    let chain = |depth: usize| conllu(&(0..depth).map(|head| ("a", head)).collect::<Vec<_>>());
    assert!(Tree::parse(&nested(MAX_DEPTH), Penn).is_ok());
    assert!(Tree::parse(&chain(MAX_DEPTH), Conllu).is_ok());
    assert!(cause(&nested(MAX_DEPTH + 1), Penn).contains("256 levels"));
    assert!(cause(&nested(100_000), Penn).contains("256 levels"));
    assert!(cause(&chain(MAX_DEPTH + 1), Conllu).contains("256 levels"));
    assert!(cause(&chain(MAX_WORDS + 1), Conllu).contains("1024 words"));
}

#[test]
fn a_tree_is_laid_over_other_tokens_of_the_same_text() {
    let text =
        "(S (`` ``) (NP (PRP I)) (VP (VBP do) (RB n't) (NP (-LRB- -LRB-) (NN e-mail))) (. .))";
    let fitted = |line: &str| {
        let tokens: Vec<&str> = line.split(' ').collect();
        Tree::parse(text, Penn).unwrap().fitted(&tokens)
    };
    let coarse = fitted("“i don’t (e-mail.").unwrap();
    assert_eq!(outline(&coarse), "S0..3 NP0..1 VP1..3 NP2..3");
    assert_eq!(coarse.leaves[1].tag, "VBP");
    let fine = fitted("\" I do n't ( e - mail .").unwrap();
    assert_eq!(outline(&fine), "S0..9 NP1..2 VP2..8 NP4..8");
    assert!(fitted("\" You do n't ( write .").is_err());
}

#[test]
fn no_missing_or_broken_tree_shifts_the_others() {
    let lines = ["a x", "b x", "", "c x"];
    let [a, b, c] = ["a", "b", "c"].map(|word| format!("(S (N {word}) (N x))\n"));
    assert_eq!(dealt(&format!("{a}{b}\n{c}"), &lines), "ab-c");
    assert_eq!(dealt(&format!("(S (N a\n{b}\n{c}"), &lines), "!b-c");
    assert_eq!(dealt(&format!("{a}{c}"), &lines), "a--c");
    let indented = format!("{a}\n{b}\n{c}\n").replace(" (N", "\n  (N");
    assert_eq!(dealt(&indented, &lines), "ab-c");
    let [a, b, c] = ["a", "b", "c"].map(|word| conllu(&[(word, 0), ("x", 1)]));
    assert_eq!(dealt(&format!("{a}\n{b}\n{c}"), &lines), "ab-c");
    assert_eq!(dealt(&format!("{a}\n# failed\n\n{c}\n"), &lines), "a!-c");
    assert_eq!(dealt(&format!("{b}\n{c}\n"), &lines), "-b-c");
    assert_eq!(dealt("", &lines), "----");
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn written_brackets_are_read_back(steps in prop::collection::vec(0..3u8, 0..60)) {
        let (mut text, mut words) = ("(S (N w)".to_owned(), 1);
        let (mut spans, mut open) = (vec![[0, 0]], vec![0]);
        for step in steps.into_iter().chain([2; 60]) {
            if step == 0 {
                open.push(spans.len());
                spans.push([words, 0]);
                text += " (S";
            }
            if step < 2 {
                (text, words) = (text + " (N w)", words + 1);
            } else if open.len() > 1 {
                spans[open.pop().unwrap()][1] = words;
                text += ")";
            }
        }
        spans[0][1] = words;
        let tree = Tree::parse(&(text + ")"), Penn).unwrap();
        let found: Vec<_> = tree.phrases.iter().map(|p| [p.span.start, p.span.end]).collect();
        prop_assert_eq!((found, tree.leaves.len()), (spans, words));
    }

    #[test]
    fn any_text_is_refused_or_nested(text in "\\((\\(A é\\)|\\(B|[() ]|-NONE- | x){0,12}\\)") {
        match Tree::parse(&text, Penn) {
            Ok(tree) => assert_nested(&tree),
            Err(error) => prop_assert!(!error.remedy().is_empty()),
        }
    }

    #[test]
    fn any_heads_are_refused_or_nested_over_any_tokens(
        heads in prop::collection::vec(0..9usize, 1..10),
        cuts in any::<u32>(),
    ) {
        let words: Vec<_> = heads.iter().map(|&head| ("a,", head)).collect();
        let reaches_root = |word: usize| {
            let up = |word: usize| word.checked_sub(1).map_or(0, |w| *heads.get(w).unwrap_or(&word));
            (0..20).fold(word, |word, _| up(word)) == 0
        };
        let tree = Tree::parse(&conllu(&words), Conllu);
        prop_assert_eq!(tree.is_ok(), (1..=heads.len()).all(reaches_root));
        if let Ok(tree) = tree {
            assert_nested(&tree);
            let letters = "a,".repeat(heads.len());
            let spaced = letters.char_indices().flat_map(|(at, c)| {
                [Some(c), (cuts >> at & 1 == 1).then_some(' ')]
            });
            let line: String = spaced.flatten().collect();
            let tokens: Vec<&str> = line.split_whitespace().collect();
            let fitted = tree.fitted(&tokens).unwrap();
            assert_nested(&fitted);
            prop_assert_eq!(fitted.leaves.len(), tokens.len());
        }
    }
}
