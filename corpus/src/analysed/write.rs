//! Writing a sentence so that it reads back the same.

use crate::{NO_POS, Role, Sentence};

/// Appends `form|POS` for each morpheme, with ` ||| ` between words.
pub fn write_analysed(sentence: &Sentence, out: &mut String) {
    for word in sentence.word_ranges() {
        for index in word.clone() {
            if index > 0 {
                out.push_str(if index == word.start { " ||| " } else { " " });
            }
            let morpheme = sentence.morpheme(index);
            out.push_str(morpheme.form);
            // An empty tag shields a bare form that holds a bar, such as `|||`.
            if morpheme.pos != NO_POS || morpheme.form.contains('|') {
                out.push('|');
                out.push_str(morpheme.pos);
            }
        }
    }
}

/// Appends each word as its morphemes joined by `+`.
pub fn write_plus(sentence: &Sentence, out: &mut String) {
    for word in sentence.word_ranges() {
        for index in word.clone() {
            if index > 0 {
                out.push(if index == word.start { ' ' } else { '+' });
            }
            push_escaped(sentence.morpheme(index).form, out);
        }
    }
}

/// Appends each morpheme as a token, with a plus after a prefix and before a suffix. As in
/// AraBERT's text, a pronoun that `is_affix` knows is a suffix even after a mere prefix: `ل+ +ه`.
pub fn write_spaced(sentence: &Sentence, is_affix: fn(&str, Role) -> bool, out: &mut String) {
    let mut before = None;
    for morpheme in sentence.morphemes() {
        let is_enclitic = before == Some(Role::Prefix)
            && morpheme.role == Role::Stem
            && morpheme.pos == "PRON"
            && is_affix(morpheme.form, Role::Suffix);
        out.extend(before.replace(morpheme.role).map(|_| ' '));
        out.extend((morpheme.role == Role::Suffix || is_enclitic).then_some('+'));
        match morpheme.form {
            "+" | "\\" if morpheme.role == Role::Stem => out.push_str(morpheme.form),
            form => push_escaped(form, out),
        }
        out.extend((morpheme.role == Role::Prefix).then_some('+'));
    }
}

fn push_escaped(form: &str, out: &mut String) {
    for c in form.chars() {
        if matches!(c, '+' | '\\') {
            out.push('\\');
        }
        out.push(c);
    }
}

/// Appends the forms alone, with spaces between.
pub fn write_tokens(sentence: &Sentence, out: &mut String) {
    for (index, morpheme) in sentence.morphemes().enumerate() {
        out.extend([if index > 0 { " " } else { "" }, morpheme.form]);
    }
}
