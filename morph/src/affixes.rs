//! What the rules of all languages say of an affix in a user's analysis, whose language is unknown.

use crate::analysis::{Affix, AffixKind};
use crate::tokenise::is_arabic_letter;
use crate::{arabic, discovery, english, persian, tags};
use morphcut_corpus::analysed::{Parser, StemRules};
use morphcut_corpus::{Morpheme, NO_POS, Role, Word};

/// A parser of analysed text that knows the common affixes.
pub fn parser(rules: StemRules) -> Parser {
    Parser {
        spacing: Default::default(),
        rules,
        is_affix: arabic::affixes::is_common,
    }
}

/// Appends a word, given the form and tag of each morpheme, by the commonest rules of spelling.
pub fn spell_word<'a>(morphemes: impl Iterator<Item = (&'a str, &'a str)>, out: &mut String) {
    let morphemes = morphemes.flat_map(|morpheme| {
        let is_apart = persian::is_written_apart(morpheme.0, morpheme.1);
        [Some(morpheme), is_apart.then_some(("\u{200c}", NO_POS))]
    });
    arabic::spell(morphemes.flatten(), out);
}

/// Parts of the tags of Farasa, the Arabic Treebank and Universal Dependencies, in the order in
/// which they are tried.
const KINDS: [(&str, AffixKind); 14] = [
    ("NSUFF", AffixKind::Inflection),
    ("DET", AffixKind::Article),
    ("CONJ", AffixKind::Conjunction),
    ("PREP", AffixKind::Preposition),
    ("ADP", AffixKind::Preposition),
    ("FUT", AffixKind::Auxiliary),
    ("SUFF_SUBJ", AffixKind::Person),
    ("SUFF_DO", AffixKind::Pronoun),
    ("PRON", AffixKind::Pronoun),
    ("CASE", AffixKind::Case),
    ("MOOD", AffixKind::Case),
    ("IV1", AffixKind::Person),
    ("IV2", AffixKind::Person),
    ("IV3", AffixKind::Person),
];

/// What an affix does in its sentence, by its tag or else as an Arabic affix of that form would.
pub fn affix_kind(affix: Morpheme<'_>) -> AffixKind {
    if affix.role == Role::Stem {
        return AffixKind::Other;
    }
    if let Some(meaning) = Affix::from_tag(affix.pos) {
        return meaning.kind();
    }
    // Most tags are one of these exactly, and comparing is quicker than searching.
    let exact = KINDS.iter().find(|(part, _)| affix.pos == *part);
    match exact.or_else(|| KINDS.iter().find(|(part, _)| affix.pos.contains(part))) {
        _ if is_negation(affix) => AffixKind::Negation,
        // Arabic tag sets call a verb's subject ending a pronoun too.
        Some((_, AffixKind::Pronoun)) if arabic::affixes::marks_subject(affix) => AffixKind::Person,
        Some(&(_, kind)) => kind,
        None => arabic::affixes::kind_of_form(affix),
    }
}

/// Whether the sentence says the same without `affix`, which is of that `kind` and belongs to
/// `words[at]`. In doubt, it does not.
pub fn is_redundant(affix: Morpheme<'_>, kind: AffixKind, words: &[Word<'_>], at: usize) -> bool {
    let stem = words[at].stem();
    match Affix::from_tag(affix.pos) {
        Some(meaning) => persian::redundancy::is_redundant(meaning, words, at),
        None if kind == AffixKind::Case => true,
        // Only the corpus can tell agreement from number where a stem's class is unknown.
        None if kind == AffixKind::Inflection
            && (stem.pos == NO_POS || discovery::is_class(stem.pos)) =>
        {
            true
        }
        None if affix.form.starts_with(is_arabic_letter) => {
            arabic::redundancy::is_redundant(affix, kind, words, at)
        }
        None => match kind {
            AffixKind::Inflection => tags::is_adjective(stem.pos),
            AffixKind::Conjunction => tags::opens_clause(words, at),
            _ => false,
        },
    }
}

/// Whether `stem` means something else without `affix`, which elsewhere is only an inflection.
pub fn makes_another_word(affix: Morpheme<'_>, stem: Morpheme<'_>) -> bool {
    Affix::from_tag(affix.pos)
        .is_some_and(|meaning| persian::redundancy::makes_another_word(meaning, stem))
}

/// Whether gluing `affix` to the outside of `stem` could spell a word that does not exist.
pub fn belongs_inside(affix: Morpheme<'_>, stem: Morpheme<'_>) -> bool {
    matches!(
        Affix::from_tag(affix.pos),
        Some(Affix::Imperfective | Affix::Subjunctive)
    ) && persian::redundancy::may_have_preverb(stem.form)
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

/// Appends a token as the word that it would be alone. `next` is the suffix that was cut off it.
pub fn spell_free(morphemes: &[Morpheme<'_>], next: Option<Morpheme<'_>>, out: &mut String) {
    if let [only] = morphemes {
        out.push_str(only.form);
    } else if let Some(word) = english::spell(morphemes) {
        out.push_str(&word);
    } else {
        spell_glued(morphemes, out);
    }
    if let Some((&last, next)) = morphemes.last().zip(next) {
        arabic::affixes::free_from_pronoun(last, next, out);
    }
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

#[cfg(test)]
mod tests {
    use super::AffixKind::*;
    use crate::{Language, Options, Workspace, registry};
    use morphcut_corpus::Role;

    #[test]
    fn each_analyser_says_what_its_affixes_do() {
        let arabic = [
            Conjunction,
            Preposition,
            Article,
            Inflection,
            Person,
            Pronoun,
        ];
        let persian = [Inflection, Pronoun, Negation, Inflection, Person];
        for (language, line, expected) in [
            (Language::Arabic, "وبالمدرسة وجدوا كتابها", &arabic[..]),
            (Language::Persian, "کتاب‌هایم را نمی‌خوانند", &persian),
            (Language::English, "she likes books", &[Person, Inflection]),
        ] {
            let analyser = registry::built_in(language).unwrap();
            let mut workspace = Workspace::default();
            analyser
                .analyse(line, Options::default(), &mut workspace)
                .unwrap();
            let affixes = workspace
                .analysis
                .sentence
                .morphemes()
                .filter(|m| m.role != Role::Stem);
            let kinds: Vec<_> = affixes.map(|affix| analyser.affix_kind(affix)).collect();
            assert_eq!(kinds, expected);
        }
    }
}
