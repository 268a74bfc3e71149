//! The splits of Habash and Sadat (2006): some kinds of clitic as tokens, on words that are whole
//! otherwise. A proclitic is written `و+`, and an enclitic `+ها`.

use super::join::spell;
use morphcut_corpus::{Morpheme, NO_POS, Role, Sentence};

const PRONOUNS: [&str; 12] = [
    "ه", "ها", "هم", "هما", "هن", "ك", "كم", "كما", "كن", "ني", "نا", "ي",
];
/// How a word ends alone, and how before a pronoun.
const PREPOSITIONS: [(&str, &str); 4] = [
    ("على", "علي"),
    ("إلى", "إلي"),
    ("الى", "الي"),
    ("لدى", "لدي"),
];

/// A kind of clitic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Clitic {
    Conjunction,
    Particle,
    Article,
    Pronoun,
}

impl Clitic {
    /// Each with its name in scheme files.
    pub const NAMES: [(Self, &str); 4] = [
        (Self::Conjunction, "conjunction"),
        (Self::Particle, "particle"),
        (Self::Article, "article"),
        (Self::Pronoun, "pronoun"),
    ];

    /// What affix `index` of a word is, unless it is an inflection.
    fn of(word: &[Morpheme<'_>], index: usize) -> Option<Self> {
        let affix = word[index];
        let before = word[index.saturating_sub(1)];
        let is_pronoun = PRONOUNS.contains(&affix.form) && affix.pos.contains("PRON");
        let is_on_verb = before.role == Role::Stem && ["V", "VERB"].contains(&before.pos);
        match (affix.role, affix.form) {
            (Role::Prefix, "و" | "ف") => Some(Self::Conjunction),
            (Role::Prefix, "ب" | "ك" | "ل" | "س") => Some(Self::Particle),
            (Role::Prefix, "ال") => Some(Self::Article),
            // On a verb these mark the subject, though an imperfect has no such نا.
            (Role::Suffix, "ي") if is_on_verb => None,
            (Role::Suffix, "نا") if is_on_verb && !before.form.starts_with('ي') => None,
            (Role::Suffix, _) if is_pronoun => Some(Self::Pronoun),
            _ => None,
        }
    }
}

/// Copies a fully cut sentence, with only some `kinds` of clitic cut off, and perhaps marked.
pub(crate) fn split(sentence: &Sentence, kinds: &[Clitic], marks: bool, out: &mut Sentence) {
    out.clear();
    let mark = if marks { "+" } else { "" };
    let mut text = String::new();
    for written in sentence.words() {
        let word: Vec<Morpheme<'_>> = written.morphemes().collect();
        let is_cut =
            |&index: &usize| Clitic::of(&word, index).is_some_and(|kind| kinds.contains(&kind));
        let stem = word.iter().take_while(|m| m.role == Role::Prefix).count();
        let start = (0..stem).rfind(is_cut).map_or(0, |index| index + 1);
        let end = (stem..word.len()).find(is_cut).unwrap_or(word.len());
        for prefix in &word[..start] {
            out.push_at(
                &[prefix.form, mark].concat(),
                prefix.pos,
                prefix.role,
                prefix.span(),
            );
        }
        text.clear();
        spell(word[start..end].iter().map(|m| (m.form, m.pos)), &mut text);
        if end < word.len() {
            set_free(word[end - 1], &mut text);
        }
        let span = word[start].span().start..word[end - 1].span().end;
        out.push_at(&text, written.stem().pos, Role::Stem, span);
        for suffix in &word[end..] {
            out.push_at(
                &[mark, suffix.form].concat(),
                suffix.pos,
                suffix.role,
                suffix.span(),
            );
        }
        out.end_word();
    }
}

/// Gives a word that ends in `last` the spelling that it has with no pronoun after it.
pub(crate) fn set_free(last: Morpheme<'_>, word: &mut String) {
    let free = match (last.role, last.form, last.pos) {
        (Role::Suffix, "ت", "NSUFF") => Some("ة"),
        (Role::Suffix, "و", "PRON") => Some("وا"),
        (Role::Stem, form, "PREP") => PREPOSITIONS
            .iter()
            .find(|row| row.1 == form)
            .map(|row| row.0),
        _ => None,
    };
    if let Some(free) = free.filter(|_| word.ends_with(last.form)) {
        word.replace_range(word.len() - last.form.len().., free);
    }
}

/// Whether a token is a marked clitic, and on which side.
pub fn side_of(token: &str) -> Option<(Role, &str)> {
    let before = token
        .strip_suffix('+')
        .filter(|form| ["و", "ف", "ب", "ك", "ل", "س", "ال"].contains(form));
    let after = token
        .strip_prefix('+')
        .filter(|form| form.len() <= 8 && form.starts_with(crate::tokenise::is_arabic_letter));
    (before.map(|form| (Role::Prefix, form))).or(after.map(|form| (Role::Suffix, form)))
}

/// Appends the words of a scheme's tokens. `has_article` tells البيت from التزام, after ل.
pub(crate) fn join<'a>(
    tokens: impl Iterator<Item = &'a str>,
    mut has_article: impl FnMut(&str) -> bool,
    out: &mut String,
) {
    let tokens: Vec<(Role, &str)> = tokens
        .map(|token| side_of(token).unwrap_or((Role::Stem, token)))
        .collect();
    let words = tokens.chunk_by(|a, b| a.0 == Role::Prefix || b.0 == Role::Suffix);
    for (number, word) in words.enumerate() {
        let mut morphemes = Vec::new();
        for (index, &(role, mut form)) in word.iter().enumerate() {
            let has_pronoun = role == Role::Stem && index + 1 < word.len();
            let follows_lam =
                index > 0 && word[index - 1].1 == "ل" && role == Role::Stem && !has_pronoun;
            if let Some(rest) = form
                .strip_prefix("ال")
                .filter(|_| follows_lam && has_article(form))
            {
                morphemes.push(("ال", NO_POS));
                form = rest;
            }
            if has_pronoun {
                let bound = PREPOSITIONS
                    .iter()
                    .find(|row| row.0 == form)
                    .map(|row| row.1);
                form = bound
                    .or(form.strip_suffix('ا').filter(|rest| rest.ends_with('و')))
                    .unwrap_or(form);
            }
            morphemes.push((form, NO_POS));
        }
        out.extend((number > 0).then_some(' '));
        spell(morphemes.into_iter(), out);
    }
}
