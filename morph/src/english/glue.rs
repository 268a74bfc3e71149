//! Spelling an English stem with its ending glued back on, where no analyser is at hand.

use super::English;
use crate::analysis::Affix;
use crate::join_table::JoinBy;
use morphcut_corpus::Morpheme;
use std::sync::LazyLock;

static BUILT_IN: LazyLock<Option<English>> = LazyLock::new(|| English::built_in().ok());

/// The word for a stem and an ending of the English analyser: `goes` for `go` and `s`.
/// Any other morphemes, such as Persian ones with the same tags, give `None`.
pub fn spell(morphemes: &[Morpheme<'_>]) -> Option<String> {
    let [stem, ending] = morphemes else {
        return None;
    };
    let affix = Affix::from_tag(ending.pos).filter(|_| ending.form.is_ascii())?;
    let is_english = stem.form.ends_with(|c: char| c.is_ascii_alphanumeric());
    let english = is_english.then(|| BUILT_IN.as_ref()).flatten()?;
    english.lexicon.joined(stem.form, affix, JoinBy::Rules)
}

#[cfg(test)]
mod tests {
    use morphcut_corpus::{Role, Sentence};

    #[test]
    fn a_glued_ending_is_spelt_as_english_spells_it() {
        for (stem, ending, tag, word) in [
            ("go", "s", "END_3SG", Some("goes")),
            ("City", "s", "PL", Some("Cities")),
            ("run", "ing", "ING", Some("running")),
            ("good", "est", "SUPL", Some("best")),
            ("کتاب", "ها", "PL", None),
        ] {
            let mut sentence = Sentence::default();
            sentence.push(stem, "_", Role::Stem);
            sentence.push(ending, tag, Role::Suffix);
            let morphemes: Vec<_> = sentence.morphemes().collect();
            assert_eq!(super::spell(&morphemes).as_deref(), word);
        }
    }
}
