//! A tree with a node for each word and each phrase, and a head for each.

use crate::tag;
use crate::word::{Symbol, Word, symbol};
use morphcut_corpus::Upos;
use morphcut_corpus::trees::{Phrase, Tree};
use std::ops::Range;

/// Relations of Universal Dependencies, and of its forerunners, whose dependent is a clause.
const CLAUSES: [&str; 7] = [
    "root",
    "ccomp",
    "advcl",
    "acl:relcl",
    "relcl",
    "csubj",
    "parataxis",
];

pub struct Node {
    pub span: Range<usize>,
    /// A phrase's category or relation, or a word's tag from the parser.
    pub label: Symbol,
    pub head: usize,
    /// The part of speech that it stands for.
    pub tag: Upos,
    pub is_clause: bool,
    /// In order, and together covering it. A word has none.
    pub children: Vec<usize>,
}

pub struct Syntax {
    /// The nodes, of which the first is the root.
    pub nodes: Vec<Node>,
    /// For each word, the path of nodes from the root down to its leaf.
    pub paths: Vec<Vec<usize>>,
}

impl Syntax {
    pub fn new(tree: &Tree, words: &[Word]) -> Self {
        let mut syntax = Self {
            nodes: vec![Node {
                span: 0..words.len(),
                label: 0,
                head: 0,
                tag: Upos::Other,
                is_clause: true,
                children: Vec::new(),
            }],
            paths: Vec::new(),
        };
        let mut path = vec![0];
        let mut phrases = tree.phrases.iter().peekable();
        for (index, (word, leaf)) in words.iter().zip(&tree.leaves).enumerate() {
            path.retain(|&node| syntax.nodes[node].span.end > index);
            while let Some(phrase) = phrases.next_if(|phrase| phrase.span.start == index) {
                syntax.add(phrase_node(phrase, words), &mut path);
            }
            let node = Node {
                span: index..index + 1,
                label: symbol(&leaf.tag),
                head: index,
                tag: word.tag,
                is_clause: false,
                children: Vec::new(),
            };
            syntax.add(node, &mut path);
            syntax.paths.push(path.clone());
        }
        syntax
    }

    fn add(&mut self, node: Node, path: &mut Vec<usize>) {
        let number = self.nodes.len();
        let parent = path[path.len() - 1];
        self.nodes[parent].children.push(number);
        self.nodes.push(node);
        path.push(number);
    }
}

fn phrase_node(phrase: &Phrase, words: &[Word]) -> Node {
    let span = phrase.span.clone();
    let label = phrase.label.as_str();
    let head = phrase.head.unwrap_or_else(|| guess_head(phrase, words));
    let first = words[span.start].tag;
    let (tag, is_clause) = match phrase.head {
        None => (tag::of_category(label), label.starts_with('S')),
        Some(_) => (
            // Universal Dependencies hangs a preposition from its noun.
            (first == Upos::Adposition && !words[head].tag.is_verbal()).then_some(first),
            CLAUSES.contains(&label) || label == "conj" && words[head].tag.is_verbal(),
        ),
    };
    Node {
        span,
        label: symbol(label),
        head,
        tag: tag.unwrap_or(words[head].tag),
        is_clause,
        children: Vec::new(),
    }
}

/// Brackets name no heads: a noun phrase gets the last of its first run of nouns, a verb phrase
/// or a clause its first verb, and any other its first word.
fn guess_head(phrase: &Phrase, words: &[Word]) -> usize {
    let mut span = phrase.span.clone();
    let category = tag::of_category(&phrase.label);
    let found = if category == Some(Upos::Noun) {
        let is_noun = |&word: &usize| words[word].tag.is_nominal();
        span.skip_while(|w| !is_noun(w)).take_while(is_noun).last()
    } else if category == Some(Upos::Verb) || phrase.label.starts_with('S') {
        span.find(|&word| words[word].tag.is_verbal())
    } else {
        None
    };
    found.unwrap_or(phrase.span.start)
}
