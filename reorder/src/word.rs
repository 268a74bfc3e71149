//! A token as the hashes that features are made of.

use crate::tag;
use morphcut_corpus::Upos;
use morphcut_corpus::clause::{ClauseToken, InWord, Pause};
pub use morphcut_runtime::hash::fnv32 as symbol;

/// The hash of a piece of text. Stored weights depend on it.
pub type Symbol = u32;

pub struct Word {
    pub tag: Upos,
    pub form: Symbol,
    /// A function word itself, or else the tag with the word's ending.
    pub class: Symbol,
    pub pause: Pause,
    /// Whether it is a full stop or the like, among morphemes. No word moves past one.
    pub ends_sentence: bool,
    pub subordinates: bool,
    pub continues_chunk: bool,
    pub in_word: Option<InWord>,
}

impl Word {
    pub fn new(token: &ClauseToken<'_>) -> Self {
        let form = symbol(&token.form);
        let tag = tag::merged(token.tag);
        let class = if tag::is_open(tag) {
            let ending = token
                .in_word
                .map_or(symbol(token.inflection), |place| place.detail);
            ending ^ (2 * tag::number(tag) + u32::from(token.is_past))
        } else {
            form ^ tag::number(tag)
        };
        Self {
            tag,
            form,
            class,
            pause: token.pause,
            ends_sentence: token.in_word.is_some() && matches!(&*token.form, "." | "!" | "?" | "؟"),
            subordinates: token.subordinates,
            continues_chunk: token.continues_chunk,
            in_word: token.in_word,
        }
    }
}
