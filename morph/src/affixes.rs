//! What the rules of all languages say of an affix in a user's analysis, whose language is unknown.

use crate::analysis::{Affix, AffixKind};
use crate::{arabic, english, persian};
use morphcut_corpus::analysed::{Parser, StemRules};
use morphcut_corpus::{Morpheme, Role};

/// A parser of analysed text that knows the common affixes.
pub fn parser(rules: StemRules) -> Parser {
    Parser {
        spacing: Default::default(),
        rules,
        is_affix: arabic::affixes::is_common,
    }
}

/// What an affix does in its sentence, by its tag or else as an Arabic affix of that form would.
pub fn affix_kind(affix: Morpheme<'_>) -> AffixKind {
    if let Some(meaning) = Affix::from_tag(affix.pos) {
        return meaning.kind();
    }
    let is_tagged = |tags: &[&str]| tags.iter().any(|tag| affix.pos.contains(tag));
    match (affix.role, affix.form) {
        (Role::Stem, _) => AffixKind::Other,
        _ if is_negation(affix) => AffixKind::Negation,
        (Role::Prefix, _) if affix.pos == arabic::agreement::PERSON_TAG => AffixKind::Person,
        _ if is_tagged(&["CASE"]) => AffixKind::Case,
        _ if is_tagged(&["NSUFF", "FUT"]) => AffixKind::Inflection,
        (Role::Prefix, "ال") => AffixKind::Article,
        (Role::Prefix, "و" | "ف") => AffixKind::Conjunction,
        (Role::Prefix, "ب" | "ك" | "ل") => AffixKind::Preposition,
        // Arabic tag sets call a verb's subject ending a pronoun too.
        (Role::Suffix, "ت" | "تم" | "تما" | "تن" | "و" | "وا" | "ون" | "ين" | "ان" | "ا" | "ن")
            if is_tagged(&["PRON"]) =>
        {
            AffixKind::Person
        }
        _ if is_tagged(&["PRON"]) => AffixKind::Pronoun,
        _ => AffixKind::Other,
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
