//! Laying a tree over a sentence's own tokens, which a parser may have cut differently.

use super::tree::{Leaf, Phrase, Tree};
use crate::normalise::clean;
use morphcut_runtime::{Error, Result, quote};

/// How parsers and tokenisers respell marks, in lower case.
const RESPELLINGS: [(&str, &str); 19] = [
    ("``", "'"),
    ("''", "'"),
    ("-lrb-", "("),
    ("-rrb-", ")"),
    ("-lsb-", "["),
    ("-rsb-", "]"),
    ("-lcb-", "{"),
    ("-rcb-", "}"),
    ("&amp;", "&"),
    ("&apos;", "'"),
    ("&quot;", "'"),
    ("&lt;", "<"),
    ("&gt;", ">"),
    ("&#91;", "["),
    ("&#93;", "]"),
    ("&#124;", "|"),
    ("…", "..."),
    ("—", "--"),
    ("–", "--"),
];

impl Tree {
    /// The same tree with one leaf for each of `tokens`, if it is a parse of them.
    pub fn fitted(self, tokens: &[&str]) -> Result<Self> {
        let forms = self.leaves.iter().map(|leaf| leaf.form.as_str());
        if forms.clone().eq(tokens.iter().copied()) {
            return Ok(self);
        }
        let leaves: Vec<String> = forms.map(letters).collect();
        let spelt: Vec<String> = tokens.iter().copied().map(letters).collect();
        let differing = leaves.iter().zip(&spelt).filter(|(a, b)| a != b).count();
        // Some parsers also respell a word here and there.
        let owners = if leaves.concat() == spelt.concat() {
            owners(&leaves, &spelt)
        } else if leaves.len() == spelt.len() && 10 * differing <= spelt.len() {
            (0..spelt.len()).collect()
        } else {
            let forms: Vec<&str> = self.leaves.iter().map(|leaf| &*leaf.form).collect();
            let cause = format!("the tree is of other words, {}", quote(&forms.join(" ")));
            return Err(Error::input(cause, "give one tree for each line, in order"));
        };
        let token_at = |leaf: usize| owners.partition_point(|&owner| owner < leaf);
        let phrases = self.phrases.into_iter().filter_map(|phrase| {
            let span = token_at(phrase.span.start)..token_at(phrase.span.end);
            let last = span.clone().next_back()?;
            Some(Phrase {
                head: phrase.head.map(|head| token_at(head).min(last)),
                label: phrase.label,
                span,
            })
        });
        let leaves = tokens.iter().zip(&owners).map(|(&token, &owner)| Leaf {
            form: token.to_owned(),
            tag: self.leaves[owner].tag.clone(),
        });
        Ok(Self {
            phrases: phrases.collect(),
            leaves: leaves.collect(),
        })
    }
}

/// For each token, the leaf with its first letter or digit, or else with its first mark.
fn owners(leaves: &[String], tokens: &[String]) -> Vec<usize> {
    let mut leaf = 0;
    let mut leaf_end = leaves[0].len();
    let mut start = 0;
    let owner = |token: &String| {
        let anchor = start + token.find(char::is_alphanumeric).unwrap_or(0);
        start += token.len();
        while leaf_end <= anchor && leaf + 1 < leaves.len() {
            leaf += 1;
            leaf_end += leaves[leaf].len();
        }
        leaf
    };
    tokens.iter().map(owner).collect()
}

/// A token without what parsers change: case, escapes, spaces and the style of quotes.
fn letters(token: &str) -> String {
    let mut text = clean(token).to_lowercase();
    if !text.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        for (written, plain) in RESPELLINGS {
            if text.contains(written) {
                text = text.replace(written, plain);
            }
        }
        text = text.replace(|c| "`\"‘’“”«»".contains(c), "'");
        text.retain(|c| !c.is_whitespace() && !matches!(c, '\\' | '_'));
    }
    text
}
