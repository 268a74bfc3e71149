//! The affixes that a user names, by form or tag, as never to be deleted.

use crate::{Context, Morpheme, Role, Segmenter, Sentence};
use morphcut_runtime::quote;
use std::sync::atomic::{AtomicBool, Ordering};

/// The names without the spaces around them, as when a list is typed `PRON, DET`.
pub(crate) fn trimmed(names: &[String]) -> Vec<String> {
    let names = names.iter().map(|name| name.trim());
    names
        .filter(|name| !name.is_empty())
        .map(String::from)
        .collect()
}

/// Whether `name` is the affix's form or tag. One that ends in `*` fits every tag that starts so.
pub(super) fn fits(name: &str, affix: Morpheme<'_>) -> bool {
    let start = name.strip_suffix('*').filter(|start| !start.is_empty());
    name == affix.form
        || name == affix.pos
        || start.is_some_and(|start| affix.pos.starts_with(start))
}

/// Finds the names that fit no affix of a text, since those are probably misspelt.
pub(crate) struct UnusedNames(Vec<(String, AtomicBool)>);

impl UnusedNames {
    /// A tag that `segmenter` can give is spelt right, even if this text lacks it.
    pub fn new(names: &[String], segmenter: Option<&Segmenter>) -> Self {
        let is_tag =
            |name: &str| segmenter.is_some_and(|segmenter| segmenter.0.analyser.has_tag(name));
        let names = trimmed(names).into_iter().filter(|name| !is_tag(name));
        Self(names.map(|name| (name, AtomicBool::new(false))).collect())
    }

    pub fn see(&self, sentence: &Sentence) {
        for (name, is_used) in &self.0 {
            let is_named =
                |morpheme: Morpheme<'_>| morpheme.role != Role::Stem && fits(name, morpheme);
            if !is_used.load(Ordering::Relaxed) && sentence.morphemes().any(is_named) {
                is_used.store(true, Ordering::Relaxed);
            }
        }
    }

    pub fn warn(self, context: &Context) {
        for (name, is_used) in self.0 {
            if !is_used.into_inner() {
                context.warn(format!(
                    "the option `keep` names {}, which is no affix's form or tag in this text",
                    quote(&name)
                ));
            }
        }
    }
}
