//! Measuring a form alike in every way that analysers write it.

/// The length in letters. Vowel marks do not count, nor what Buckwalter's transliteration has for them.
pub(super) fn letters(form: &str) -> usize {
    let is_vowel_mark = |c| matches!(c, 'a' | 'i' | 'u' | 'o' | '~' | '\u{64b}'..='\u{652}');
    form.chars().filter(|&c| !is_vowel_mark(c)).count()
}
