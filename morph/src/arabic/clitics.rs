//! The splits of Habash and Sadat (2006): some kinds of clitic as tokens, on words that are whole
//! otherwise. A proclitic is written `و+`, and an enclitic `+ها`.

use super::base_forms;
use super::join::spell;
use crate::Analyser;
use crate::schemes::Clitic;
use crate::tags::is_verb;
use morphcut_corpus::{Morpheme, Role, Sentence};
use std::ops::Range;

const PRONOUNS: [&str; 12] = [
    "ه", "ها", "هم", "هما", "هن", "ك", "كم", "كما", "كن", "ني", "نا", "ي",
];
/// Prepositions that are written as one with the next word: the whole, and its two parts.
const CONTRACTIONS: [(&str, &str, &str); 9] = [
    ("مما", "من", "ما"),
    ("ممن", "من", "من"),
    ("منا", "من", "نا"),
    ("مني", "من", "ي"),
    ("عما", "عن", "ما"),
    ("عمن", "عن", "من"),
    ("عنا", "عن", "نا"),
    ("عني", "عن", "ي"),
    ("فيما", "في", "ما"),
];

/// Whether `form` is a conjunction, a particle or the article.
pub(crate) fn is_proclitic(form: &str) -> bool {
    proclitic(form).is_some()
}

fn proclitic(form: &str) -> Option<Clitic> {
    match form {
        "و" | "ف" => Some(Clitic::Conjunction),
        "ب" | "ك" | "ل" | "س" | "يا" => Some(Clitic::Particle),
        "ال" => Some(Clitic::Article),
        _ => None,
    }
}

/// Whether `form` is an object or possessive pronoun.
pub(super) fn is_pronoun(form: &str) -> bool {
    PRONOUNS.contains(&form)
}

/// Makes a scheme's tokens of a fully cut sentence.
pub(crate) struct Tokeniser<'a> {
    /// Its counts of words tell a subject from an object.
    pub analyser: &'a dyn Analyser,
    /// The kinds of clitic to cut off.
    pub kinds: &'a [Clitic],
    /// Whether each bears a plus sign.
    pub marks: bool,
    /// Whether the words are those of the Arabic Treebank. Older models respell only ة, وا and
    /// prepositions, and cut fewer pronouns.
    pub base_forms: bool,
}

impl Tokeniser<'_> {
    /// Replaces `out` with the tokens of `sentence`.
    pub fn split(&self, sentence: &Sentence, out: &mut Sentence) {
        out.clear();
        let mut word = Vec::new();
        let mut text = String::new();
        for written in sentence.words() {
            word.clear();
            word.extend(written.morphemes());
            if self.base_forms {
                Self::find_preposition(&mut word);
            }
            self.push_word(&word, &mut text, out);
            out.end_word();
        }
    }

    /// In له the preposition is the word, and the pronoun its clitic, as in منه.
    fn find_preposition(word: &mut [Morpheme<'_>]) {
        if let [.., preposition, pronoun] = word
            && pronoun.role == Role::Stem
            && matches!(preposition.form, "ل" | "ب")
            && is_pronoun(pronoun.form)
            && pronoun.pos.contains("PRON")
        {
            preposition.role = Role::Stem;
            pronoun.role = Role::Suffix;
        }
    }

    fn push_word(&self, word: &[Morpheme<'_>], text: &mut String, out: &mut Sentence) {
        let stem = word.iter().take_while(|m| m.role == Role::Prefix).count();
        let is_cut = |&index: &usize| {
            let kind = self.kind(word, stem, index);
            kind.is_some_and(|kind| self.kinds.contains(&kind))
        };
        let start = (0..stem).rfind(is_cut).map_or(0, |index| index + 1);
        let end = (stem..word.len()).find(is_cut).unwrap_or(word.len());
        for prefix in &word[..start] {
            self.push_clitic(prefix.form, prefix.pos, Role::Prefix, prefix.span(), out);
        }
        let span = word[start].span().start..word[end - 1].span().end;
        text.clear();
        spell(word[start..end].iter().map(|m| (m.form, m.pos)), text);
        if self.push_contraction(&word[start..], end - start, text, out) {
            return;
        }
        if end < word.len() {
            self.set_free(word[stem], word[end - 1], word[end].form, text);
        }
        out.push_at(text, word[stem].pos, Role::Stem, span);
        for suffix in &word[end..] {
            self.push_clitic(suffix.form, suffix.pos, Role::Suffix, suffix.span(), out);
        }
    }

    fn push_clitic(
        &self,
        form: &str,
        tag: &str,
        role: Role,
        span: Range<usize>,
        out: &mut Sentence,
    ) {
        let mark = if self.marks { "+" } else { "" };
        let token = if role == Role::Prefix {
            [form, mark]
        } else {
            [mark, form]
        };
        out.push_at(&token.concat(), tag, role, span);
    }

    /// Adds the two parts of a word such as مما, however the analyser cut it, if it is one.
    /// `host` is how the first `kept` of its morphemes are spelt.
    fn push_contraction(
        &self,
        word: &[Morpheme<'_>],
        kept: usize,
        host: &str,
        out: &mut Sentence,
    ) -> bool {
        let is_cut = self.base_forms && self.kinds.contains(&Clitic::Pronoun);
        let clitic = word.get(kept).map_or("", |clitic| clitic.form);
        let found = CONTRACTIONS
            .iter()
            .find(|row| row.0.strip_prefix(host) == Some(clitic));
        let Some(&(_, preposition, pronoun)) = found.filter(|_| is_cut && word.len() <= kept + 1)
        else {
            return false;
        };
        let start = word[0].span().start;
        let end = word[word.len() - 1].span().end;
        let seam = end.saturating_sub(pronoun.len()).max(start);
        let tag = if self.analyser.has_tag("PREP") {
            "PREP"
        } else {
            "ADP"
        };
        out.push_at(preposition, tag, Role::Stem, start..seam);
        self.push_clitic(pronoun, "PRON", Role::Suffix, seam..end, out);
        true
    }

    /// What morpheme `index` of a word is, unless it is the stem or an inflection.
    fn kind(&self, word: &[Morpheme<'_>], stem: usize, index: usize) -> Option<Clitic> {
        let affix = word[index];
        let is_on_verb = index == stem + 1 && is_verb(word[stem].pos);
        match (affix.role, affix.form) {
            (Role::Prefix, "يا") if !self.base_forms => None,
            (Role::Prefix, form) => proclitic(form),
            // On a verb these can mark the subject.
            (Role::Suffix, "ي") if is_on_verb => None,
            (Role::Suffix, "نا") if is_on_verb && !self.is_object(word, stem) => None,
            (Role::Suffix, form) if is_pronoun(form) && affix.pos.contains("PRON") => {
                Some(Clitic::Pronoun)
            }
            _ => None,
        }
    }

    /// Whether the نا on a verb is "us". It is "we" only on a perfect stem, in its short form.
    fn is_object(&self, word: &[Morpheme<'_>], stem: usize) -> bool {
        let form = word[stem].form;
        if form.starts_with('ي') || !self.base_forms {
            return form.starts_with('ي');
        }
        let is_imperfect = word[..stem]
            .last()
            .is_some_and(|prefix| prefix.form == "س" || prefix.pos.contains("PRON"));
        // "We gave" and "we visited" are أعطينا and زرنا, against أعطانا and زارنا.
        let is_long = form
            .chars()
            .rev()
            .take(2)
            .any(|letter| matches!(letter, 'ا' | 'آ'));
        // تساعدنا goes with يساعدنا, but تحدثنا more often with نتحدث.
        let count =
            |start: &str, rest: &str, end: &str| self.analyser.count(&[start, rest, end].concat());
        let goes_with_imperfect = form.strip_prefix('ت').is_some_and(|rest| {
            let imperfect = (count("ي", rest, "نا"), count("ي", rest, ""));
            imperfect > (count("ن", form, ""), 4 * count("ي", form, ""))
        });
        is_imperfect || is_long || goes_with_imperfect
    }

    fn ends_in_maqsura(&self, stem: &str) -> bool {
        let count = |ending| self.analyser.count(&[stem, ending].concat());
        stem.ends_with('و') && count("ى") > count("ا")
    }

    /// Gives `host`, which ends in `last`, the spelling that it has with no pronoun after it.
    fn set_free(&self, stem: Morpheme<'_>, last: Morpheme<'_>, pronoun: &str, host: &mut String) {
        let free = match (last.role, last.form, last.pos) {
            (Role::Suffix, "ت", "NSUFF") => Some("ة".into()),
            (Role::Suffix, "و", "PRON") if is_verb(stem.pos) || !self.base_forms => {
                Some("وا".into())
            }
            // The analyser can take the alef of مستواه for an ending.
            (Role::Suffix, "ا", _) if self.base_forms && self.ends_in_maqsura(stem.form) => {
                Some("ى".into())
            }
            (Role::Suffix, "تمو", _) if self.base_forms => Some("تم".into()),
            (Role::Stem, form, tag) if self.base_forms => base_forms::of_stem(form, is_verb(tag)),
            (Role::Stem, form, "PREP") => base_forms::of_preposition(form).map(String::from),
            _ => None,
        };
        let Some((start, free)) = host.strip_suffix(last.form).zip(free) else {
            return;
        };
        let free = [start, &free].concat();
        // A form that could not be told from another word's stays as it is written.
        let joined = base_forms::without_maqsura(&free, pronoun);
        if !self.base_forms || joined.is_none_or(|joined| joined == *host) {
            *host = free;
        }
    }
}
