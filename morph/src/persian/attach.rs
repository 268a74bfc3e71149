//! How an affix is written on to its word.

use super::normalise::{HALF_SPACE, Spelling, joins_next};
use crate::analysis::Affix;
use crate::tokenise::is_arabic_letter;
use morphcut_corpus::{Morpheme, Role};

impl Spelling {
    /// Whether a half-space goes between an affix and the text `before` it, or after a prefix.
    pub fn sets_off(self, before: &str, affix: Affix, form: &str) -> bool {
        // The ی of برایشان and رویتان is a glide, and not the vowel of زندگی‌مان.
        let has_glide = before.ends_with("ای") || before.ends_with("وی");
        let is_pronoun = matches!(affix, Affix::Clitic(_)) && form.ends_with("ان");
        let is_solid =
            has_glide && is_pronoun || form.starts_with("تر") && ["که", "مه"].contains(&before);
        takes_half_space(before, affix, form) && !(self == Self::AsTyped && is_solid)
    }
}

fn takes_half_space(before: &str, affix: Affix, form: &str) -> bool {
    let after_silent = before.ends_with('ه') && !before.ends_with("اه") && before.len() > 4;
    match affix {
        Affix::Imperfective => true,
        Affix::Negation | Affix::Subjunctive | Affix::Ezafe => false,
        _ if !joins_next(before) => false,
        Affix::Comparative | Affix::Superlative => !["به", "بیش", "کم"].contains(&before),
        Affix::Plural => form == "ها" || form == "جات" && after_silent,
        _ if form.starts_with('ا') => true,
        _ => form.ends_with("ان") && (after_silent || before.len() > 2 && before.ends_with('ی')),
    }
}

/// Appends some adjoining morphemes as one word.
pub(crate) fn spell(morphemes: &[Morpheme<'_>], out: &mut String) {
    let start = out.len();
    let mut last = None;
    for morpheme in morphemes {
        let mut form = morpheme.form;
        // A scheme's token, or an English ending, is added as it is.
        let affix = Affix::from_tag(morpheme.pos).filter(|_| form.starts_with(is_arabic_letter));
        match (last, affix) {
            (Some((Affix::Imperfective, _)), _) => out.push(HALF_SPACE),
            (Some((_, "بی" | "نی")), None) if form.starts_with(['آ', 'ا']) => {
                out.extend(form.starts_with('آ').then_some('ا'));
                form = &form['ا'.len_utf8()..];
            }
            (_, Some(Affix::Plural)) if form == "گان" && out.ends_with('ه') => drop(out.pop()),
            // An Arabic feminine ending gives way to its plural, but a root's own ه stays.
            (_, Some(Affix::Plural))
                if form == "ات"
                    && out.ends_with(['ه', 'ت'])
                    && !out.ends_with("اه")
                    && !out.ends_with("وجه") =>
            {
                out.pop();
            }
            (_, Some(affix))
                if morpheme.role == Role::Suffix
                    && takes_half_space(&out[start..], affix, form) =>
            {
                out.push(HALF_SPACE)
            }
            _ => {}
        }
        out.push_str(form);
        last = affix.map(|affix| (affix, form));
    }
}
