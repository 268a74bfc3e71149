//! The word classes behind the tags of Farasa, the Arabic Treebank and Universal Dependencies.

use morphcut_corpus::Word;

pub(crate) fn is_noun(tag: &str) -> bool {
    tag.starts_with("NOUN") || tag == "PROPN"
}

pub(crate) fn is_adjective(tag: &str) -> bool {
    tag.starts_with("ADJ")
}

pub(crate) fn is_verb(tag: &str) -> bool {
    ["V", "VERB", "PV", "IV"].contains(&tag)
}

/// Whether `words[at]` is the first of its line, or follows a punctuation mark.
pub(crate) fn opens_clause(words: &[Word<'_>], at: usize) -> bool {
    at == 0 || !words[at - 1].stem().form.contains(char::is_alphanumeric)
}
