//! Reading one tree in Penn brackets.

use super::tree::{MAX_DEPTH, Phrase, Tree, broken, past_limit};
use morphcut_runtime::Result;

/// The tag of a trace, which is no word of the sentence.
const TRACE: &str = "-NONE-";

pub fn parse(text: &str) -> Result<Tree> {
    let mut tree = Tree::default();
    let mut open: Vec<usize> = Vec::new();
    let tokens: Vec<&str> = text.split_whitespace().flat_map(split_brackets).collect();
    let is_word = |token: &str| !matches!(token, "(" | ")");
    let mut rest = &tokens[..];
    while !rest.is_empty() {
        if open.is_empty() && (rest.len() < tokens.len() || rest[0] != "(") {
            return Err(broken("there is text outside the tree's brackets"));
        }
        rest = match *rest {
            ["(", ..] if open.len() == MAX_DEPTH => return Err(past_limit(MAX_DEPTH, "levels")),
            ["(", tag, word, ")", ..] if is_word(tag) && is_word(word) => {
                if tag != TRACE {
                    tree.push_leaf(word, tag)?;
                }
                &rest[4..]
            }
            ["(", ..] => {
                let label = rest.get(1).copied().filter(|label| is_word(label));
                open.push(tree.phrases.len());
                tree.phrases.push(Phrase {
                    span: tree.leaves.len()..tree.leaves.len(),
                    label: category(label.unwrap_or_default()).to_owned(),
                    head: None,
                });
                &rest[1 + usize::from(label.is_some())..]
            }
            [")", ..] => {
                if let Some(phrase) = open.pop() {
                    tree.phrases[phrase].span.end = tree.leaves.len();
                }
                &rest[1..]
            }
            _ => {
                tree.push_leaf(rest[0], "")?;
                &rest[1..]
            }
        };
    }
    if !open.is_empty() {
        return Err(broken("a bracket is never closed"));
    }
    tree.phrases.retain(|phrase| !phrase.span.is_empty());
    Ok(tree)
}

fn split_brackets(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let end = text.find(['(', ')']).map_or(text.len(), |at| at.max(1));
        let (token, rest) = text.split_at(end);
        text = rest;
        (end > 0).then_some(token)
    })
}

/// `NP` of `NP-SBJ-1`: few parsers write the rest, and a model should not depend on it.
fn category(label: &str) -> &str {
    label.split(['-', '=']).next().unwrap_or(label)
}
