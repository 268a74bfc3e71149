//! Reading one dependency tree in CoNLL-U, as nested spans.
//!
//! A word's phrase is the unbroken run of its descendants around it. A dependent that stands
//! apart from that run falls into a higher phrase, which makes any tree projective.

use super::tree::{MAX_DEPTH, Phrase, Tree, broken, past_limit};
use crate::conllu::{Id, Row};
use morphcut_runtime::{Result, quote};
use std::cmp::Reverse;

pub fn parse(text: &str) -> Result<Tree> {
    let mut tree = Tree::default();
    let mut heads = Vec::new();
    let mut relations = Vec::new();
    for line in text.lines() {
        let Some(row) = Row::parse(line)? else {
            continue;
        };
        let Id::Word(id) = row.id else { continue };
        let malformed = |why: &str| broken(format!("the row {} {why}", quote(line)));
        if id as usize != heads.len() + 1 {
            return Err(malformed("is not numbered in turn"));
        }
        let head = row.head.ok_or_else(|| malformed("has no head"))? as usize;
        tree.push_leaf(row.form, if row.xpos == "_" { row.upos } else { row.xpos })?;
        heads.push(head.checked_sub(1));
        relations.push(row.relation);
    }
    let lineages = lineages(&heads)?;
    for (word, relation) in relations.into_iter().enumerate() {
        let level = lineages[word].len() - 1;
        let is_outside = |&other: &usize| lineages[other].get(level) != Some(&word);
        let start = (0..word).rfind(is_outside).map_or(0, |before| before + 1);
        let end = (word..heads.len()).find(is_outside).unwrap_or(heads.len());
        tree.phrases.push(Phrase {
            span: start..end,
            label: relation.to_lowercase(),
            head: Some(word),
        });
    }
    tree.phrases
        .sort_by_key(|phrase| (phrase.span.start, Reverse(phrase.span.end)));
    Ok(tree)
}

/// For each word, the words from its root down to itself.
fn lineages(heads: &[Option<usize>]) -> Result<Vec<Vec<usize>>> {
    if heads.iter().flatten().any(|&head| head >= heads.len()) {
        return Err(broken("a head lies past the end of the sentence"));
    }
    let lineage = |word: usize| {
        let upwards = std::iter::successors(Some(word), |&word| heads[word]);
        let mut lineage: Vec<usize> = upwards.take(heads.len() + 1).collect();
        lineage.reverse();
        match lineage.len() {
            length if length > heads.len() => Err(broken("the heads form a cycle")),
            length if length > MAX_DEPTH => Err(past_limit(MAX_DEPTH, "levels")),
            _ => Ok(lineage),
        }
    };
    (0..heads.len()).map(lineage).collect()
}
