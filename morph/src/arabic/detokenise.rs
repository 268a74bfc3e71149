//! Joining a scheme's tokens into words again.
//!
//! A base form can stand for several spellings, as أصدقاء +ه does for أصدقاؤه, أصدقاءه and أصدقائه.
//! The analyser then chooses, by the word before and by its counts of words.

use super::base_forms::{self, Case, with_ending};
use super::clitics::is_pronoun;
use super::join::{for_each_word, spell};
use crate::schemes::TokenLine;
use crate::tags::is_verb;
use crate::tokenise::is_arabic_letter;
use crate::{Analyser, Options, Workspace};
use morphcut_corpus::analysed::{Format, format_of_line};
use morphcut_corpus::{NO_POS, Role, Sentence, Word};

/// The particles whose noun is accusative, and the words whose next noun is a subject.
const BEFORE_ACCUSATIVE: [&str; 9] = ["إن", "أن", "ان", "لأن", "لان", "كأن", "لكن", "لعل", "ليت"];
const BEFORE_NOMINATIVE: [&str; 11] = [
    "كان", "يكون", "تكون", "يكن", "تكن", "أصبح", "صار", "ليس", "تم", "يتم", "أما",
];

/// How the words that bear a pronoun are spelt.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Hosts {
    /// As base forms.
    Base,
    /// With any hamza and alef as the writer had them, which is how older models give them.
    Written,
    /// Either way: no scheme was named.
    Unknown,
}

pub(crate) struct Detokeniser<'a> {
    pub analyser: &'a dyn Analyser,
    pub hosts: Hosts,
    pub workspace: &'a mut Workspace,
}

/// A token's role, going by its plus sign, and its form without that.
fn unmarked(token: &str) -> (Role, &str) {
    let is_affix =
        |form: &&str| (1..=8).contains(&form.len()) && form.chars().all(is_arabic_letter);
    let prefix = token
        .strip_suffix('+')
        .filter(is_affix)
        .map(|form| (Role::Prefix, form));
    let suffix = token
        .strip_prefix('+')
        .filter(is_affix)
        .map(|form| (Role::Suffix, form));
    prefix.or(suffix).unwrap_or((Role::Stem, token))
}

/// Whether a token is an affix with its plus sign.
pub(crate) fn is_marked(token: &str) -> bool {
    unmarked(token).0 != Role::Stem
}

fn is_enclitic(form: &str) -> bool {
    is_pronoun(form) || matches!(form, "ما" | "من")
}

/// Whether a line is a scheme's tokens, and not a form that must be parsed.
fn has_tokens(line: TokenLine<'_>) -> bool {
    let tokens = || line.text.split_whitespace();
    if line.format.is_some() {
        return line.format == Some(Format::Tokens) && line.scheme.is_some();
    }
    // A plus in an address or a placeholder marks nothing.
    let is_cut = |token: &str| {
        let (_, form) = unmarked(token);
        let mut starts = form.match_indices('+').map(|(at, _)| &form[..at]);
        starts.any(|start| {
            start.ends_with('\\') || start.ends_with(is_arabic_letter) && !start.contains('/')
        })
    };
    let is_inflection =
        |token| matches!(unmarked(token), (Role::Suffix, form) if !is_enclitic(form));
    let is_tagged = matches!(format_of_line(line.text), Format::Analysed | Format::Tagged);
    let is_of_scheme =
        line.scheme.is_some() || tokens().any(is_marked) && !tokens().any(is_inflection);
    is_of_scheme && !is_tagged && !tokens().any(is_cut)
}

impl Detokeniser<'_> {
    /// Appends the words of a line if it consists of a scheme's tokens, and says whether it does.
    pub fn join_tokens(&mut self, line: TokenLine<'_>, out: &mut String) -> bool {
        if !has_tokens(line) {
            return false;
        }
        let tokens: Vec<_> = line.text.split_whitespace().map(unmarked).collect();
        self.push_words(&tokens, out);
        true
    }

    /// Appends the words of a sentence of a scheme's tokens, which may bear their plus signs.
    pub fn join(&mut self, sentence: &Sentence, out: &mut String) {
        let mut tokens = Vec::new();
        for_each_word(sentence, |word| {
            // Without a plus sign, a token is bound to the one before it in its word.
            tokens.extend(word.iter().enumerate().map(|(index, &(token, _))| {
                match unmarked(token) {
                    (Role::Stem, form) if index > 0 => (Role::Suffix, form),
                    marked => marked,
                }
            }));
        });
        self.push_words(&tokens, out);
    }

    fn push_words(&mut self, tokens: &[(Role, &str)], out: &mut String) {
        let mut before = String::new();
        for word in tokens.chunk_by(|a, b| a.0 == Role::Prefix || b.0 == Role::Suffix) {
            let forms: Vec<_> = word.iter().map(|token| token.1).collect();
            let spelt = self.word(&forms, &before, word.len() == tokens.len());
            out.extend([if before.is_empty() { "" } else { " " }, &spelt]);
            before = spelt;
        }
    }

    /// The spelling of one word's tokens, which follow the word `before`.
    fn word(&mut self, forms: &[&str], before: &str, is_alone: bool) -> String {
        let enclitics = forms[1..].iter().rev().take_while(|form| is_enclitic(form));
        let (prefixes, rest) = forms.split_at(forms.len() - 1 - enclitics.count());
        let word = Tokens {
            prefixes,
            host: rest[0],
            suffixes: &rest[1..],
            is_alone,
        };
        match word.suffixes.first() {
            Some(pronoun) if is_pronoun(pronoun) => self.with_pronoun(word, pronoun, before),
            None if prefixes.last() == Some(&"ل") => self.after_lam(word),
            _ => word.with(word.host),
        }
    }

    /// The article loses its alef after ل, but a word such as التزام has no article.
    fn after_lam(&mut self, word: Tokens<'_>) -> String {
        let plain = word.with(word.host);
        let Some(rest) = word.host.strip_prefix("ال").filter(|rest| !rest.is_empty()) else {
            return plain;
        };
        let mut merged = String::new();
        let forms = word.prefixes.iter().copied().chain(["ال", rest]);
        spell(forms.map(|form| (form, NO_POS)), &mut merged);
        let after_lam = |start: &str, rest: &str| self.analyser.count(&[start, rest].concat());
        let with_article = after_lam("لل", rest.strip_prefix('ل').unwrap_or(rest));
        let without = after_lam("ل", word.host);
        let has_article = if with_article == without {
            let host = self.analysed(word.host);
            let is_cut = host
                .morphemes()
                .next()
                .is_some_and(|first| first.form == "ال");
            // Where ال is not the article, it mostly starts the noun of a verb of form VIII.
            let is_verbal_noun = rest.starts_with('ت') && rest.chars().nth(2) == Some('ا');
            is_cut
                || !is_verbal_noun && {
                    let found = self.analysed(&merged);
                    found
                        .morphemes()
                        .any(|morpheme| morpheme.form.starts_with("ال"))
                }
        } else {
            with_article > without
        };
        if has_article { merged } else { plain }
    }

    fn with_pronoun(&mut self, word: Tokens<'_>, pronoun: &str, before: &str) -> String {
        let host = word.host;
        let count = |host: &str| self.analyser.count(&[host, pronoun].concat());
        if let Some(bound) = base_forms::without_maqsura(host, pronoun) {
            return word.with(&bound);
        }
        if let Some(plural) = host.strip_suffix('ا').filter(|start| start.ends_with('و')) {
            // The alef of كتبوا goes, but not that of مستوا.
            let alone = |ending| self.analyser.count(&with_ending(host, ending));
            let is_stem = if self.hosts == Hosts::Base {
                count(host) > 0 && count(plural) == 0
            } else {
                (count(host), alone("ى")) > (count(plural), alone("ا"))
            };
            return word.with(if is_stem { host } else { plural });
        }
        let bound = match host {
            _ if self.hosts == Hosts::Written => None,
            _ if base_forms::shows_case(host) => {
                Some(base_forms::in_case(host, self.case(word, pronoun, before)))
            }
            _ if host.ends_with("يء") => Some(with_ending(host, "ئ")),
            _ if host.ends_with('أ') && host.starts_with(['ي', 'ت', 'ن', 'أ']) => {
                Some(with_ending(host, "ؤ")).filter(|bound| count(bound) > count(host))
            }
            _ if host.ends_with("تم") => {
                let bound = [host, "و"].concat();
                let has_ending = |found: &Sentence| found.morphemes().any(|m| m.form == "تمو");
                let is_verb = count(host) == 0 && has_ending(self.analysed(&word.with(&bound)));
                is_verb.then_some(bound)
            }
            _ => None,
        };
        word.with(bound.as_deref().unwrap_or(host))
    }

    /// The likeliest case of a word that ends in hamza. A verb keeps its hamza, as an accusative does.
    fn case(&mut self, word: Tokens<'_>, pronoun: &str, before: &str) -> Case {
        use Case::*;
        let is_verb_stem = ["جاء", "شاء", "ساء", "أضاء", "أساء", "يشاء"].contains(&word.host);
        if is_verb_stem || pronoun == "ني" {
            return Accusative;
        }
        let prefix = word.prefixes.last().copied();
        if pronoun == "ي" || matches!(prefix, Some("ب" | "ك" | "ل")) {
            return Genitive;
        }
        if ["وراء", "إزاء", "أثناء"].contains(&word.host) {
            return if matches!(before, "من" | "إلى" | "في") {
                Genitive
            } else {
                Accusative
            };
        }
        let cases: &[Case] = match prefix {
            // A noun that stands alone is most often quoted from a phrase.
            None if word.is_alone => &[Genitive],
            _ if before.is_empty() || before.ends_with(['.', '!', '؟']) => &[Nominative],
            // A noun takes the case of the one that it is joined to.
            Some(_) if before.contains("اؤ") => &[Nominative],
            Some(_) if before.contains("ائه") || before.contains("ائك") => &[Genitive],
            Some(_) if before.contains("اءه") || before.contains("اءك") => &[Accusative],
            Some(_) => &[Nominative, Accusative, Genitive],
            None => {
                let found = self.analysed(&[before, " ", &word.with(word.host)].concat());
                let words: Vec<Word<'_>> = found.words().collect();
                cases_after(words.len().checked_sub(2).map(|index| words[index]))
            }
        };
        let count = |case| {
            let host = base_forms::in_case(word.host, case);
            let with = |pronoun| {
                self.analyser
                    .count(&[prefix.unwrap_or(""), &host, pronoun].concat())
            };
            [pronoun, "ه", "ها", "هم", "ك"]
                .map(with)
                .into_iter()
                .map(u64::from)
                .sum::<u64>()
        };
        let commonest = cases.iter().copied().max_by_key(|&case| count(case));
        commonest.unwrap_or(Genitive)
    }

    fn analysed(&mut self, text: &str) -> &Sentence {
        if self
            .analyser
            .analyse(text, Options::default(), self.workspace)
            .is_err()
        {
            // The spelling is then chosen without an analysis.
            self.workspace.analysis.clear();
        }
        &self.workspace.analysis.sentence
    }
}

/// The cases that a noun can have after a word, the likeliest last.
fn cases_after(word: Option<Word<'_>>) -> &'static [Case] {
    use Case::*;
    let Some(word) = word.filter(|word| word.stem().form.starts_with(char::is_alphabetic)) else {
        return &[Accusative, Nominative, Genitive];
    };
    let stem = word.stem();
    let suffix = word
        .morphemes()
        .next_back()
        .filter(|last| last.role == Role::Suffix);
    let has_pronoun = suffix.is_some_and(|last| is_pronoun(last.form) && last.pos.contains("PRON"));
    let is_closed = has_pronoun || word.morphemes().any(|m| m.form == "ال" || m.pos == "CASE");
    match stem.pos {
        _ if suffix.is_none() && BEFORE_ACCUSATIVE.contains(&stem.form) => &[Accusative],
        _ if BEFORE_NOMINATIVE.contains(&stem.form) => &[Nominative],
        tag if is_verb(tag) => match suffix.map(|last| last.form) {
            None => &[Nominative, Accusative],
            Some("نا" | "ي") => &[Accusative],
            Some(_) if has_pronoun => &[Nominative],
            Some(_) => &[Accusative],
        },
        // Only a preposition, or a noun with no article and no pronoun, governs the genitive.
        "PREP" | "ADP" | "NOUN" | "NUM" if !is_closed => &[Genitive],
        "CONJ" | "CCONJ" | "ADJ" | "ADV" if !is_closed => &[Nominative, Accusative, Genitive],
        _ => &[Nominative, Accusative],
    }
}

/// The tokens of one word.
#[derive(Clone, Copy)]
struct Tokens<'a> {
    prefixes: &'a [&'a str],
    host: &'a str,
    suffixes: &'a [&'a str],
    /// Whether it is the only word of its line.
    is_alone: bool,
}

impl Tokens<'_> {
    /// The word, with its host spelt so.
    fn with(self, host: &str) -> String {
        let forms = self.prefixes.iter().copied().chain([host]);
        let forms = forms.chain(self.suffixes.iter().copied());
        let mut word = String::new();
        spell(forms.map(|form| (form, NO_POS)), &mut word);
        word
    }
}
