//! The `trees` method (Kholoosi and others, 2017):
//! rules applied to each phrase's children, within each clause.

use crate::places::ranks;
use crate::rules::{Rules, push_sequence};
use crate::syntax::{Node, Syntax};
use morphcut_corpus::Links;

/// Orders the children of each node, from the top down.
pub fn order(rules: &Rules, syntax: &Syntax) -> Vec<usize> {
    let mut order = Vec::new();
    let mut pending = vec![0];
    while let Some(node) = pending.pop() {
        let node: &Node = &syntax.nodes[node];
        if node.children.is_empty() {
            order.extend(node.span.clone());
        }
        for run in runs(syntax, node).rev() {
            let tags: Vec<_> = run.iter().map(|&child| syntax.nodes[child].tag).collect();
            pending.extend(rules.order(&tags).into_iter().rev().map(|child| run[child]));
        }
    }
    order
}

/// Appends each run of siblings as a rule.
pub fn push_sequences(syntax: &Syntax, links: &Links, bytes: &mut Vec<u8>) {
    for run in syntax.nodes.iter().flat_map(|node| runs(syntax, node)) {
        let nodes = run.iter().map(|&child| &syntax.nodes[child]);
        let ranks = ranks(nodes.clone().map(|node| node.span.clone()), links);
        push_sequence(nodes.map(|node| node.tag), &ranks, bytes);
    }
}

/// A node's children, cut on both sides of each clause, which therefore keeps its place.
fn runs<'a>(syntax: &'a Syntax, node: &'a Node) -> impl DoubleEndedIterator<Item = &'a [usize]> {
    let is_clause = |&child: &usize| syntax.nodes[child].is_clause;
    node.children
        .chunk_by(move |a, b| !is_clause(a) && !is_clause(b))
}
