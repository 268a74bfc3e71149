//! What the rules of all languages say of an affix in a user's analysis, whose language is unknown.

use crate::schemes::Affix;
use crate::{arabic, english, persian};
use morphcut_corpus::Morpheme;
use morphcut_corpus::analysed::{Parser, StemRules};

/// A parser of analysed text that knows the common affixes.
pub fn parser(rules: StemRules) -> Parser {
    Parser {
        spacing: Default::default(),
        rules,
        is_affix: arabic::affixes::is_common,
    }
}

/// Whether an affix negates, by its form or by `NEG` in its tag.
pub fn is_negation(affix: Morpheme<'_>) -> bool {
    let mut triples = affix.pos.as_bytes().windows(3);
    arabic::affixes::is_negation(affix)
        || persian::signs::is_negation(affix)
        || triples.any(|letters| letters.eq_ignore_ascii_case(b"NEG"))
}

/// Whether an affix is an inflection that the English `word` shows by its ending.
pub fn is_written_in(affix: Morpheme<'_>, word: &str) -> bool {
    let plural = arabic::affixes::is_plural(affix).then_some(Affix::Plural);
    let mut meanings = plural.into_iter().chain(Affix::from_tag(affix.pos));
    meanings.any(|meaning| english::looks_inflected(word, meaning))
}

/// The spelling that an affix has at the end of a word.
pub fn free_form(affix: Morpheme<'_>) -> &str {
    arabic::affixes::free_form(affix)
}

/// Appends a stem with some affixes glued on, spelt as a word that stands free.
pub fn spell_glued(morphemes: &[Morpheme<'_>], out: &mut String) {
    if morphemes
        .iter()
        .any(|morpheme| Affix::from_tag(morpheme.pos).is_some())
    {
        return persian::spell(morphemes, out);
    }
    let last = morphemes.len() - 1;
    let forms = morphemes
        .iter()
        .enumerate()
        .map(|(index, &m)| (if index == last { free_form(m) } else { m.form }, m.pos));
    arabic::spell(forms, out);
}
