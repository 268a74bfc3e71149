//! Writing a sentence so that it reads back the same.

use crate::{NO_POS, Sentence};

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
            for c in sentence.morpheme(index).form.chars() {
                if matches!(c, '+' | '\\') {
                    out.push('\\');
                }
                out.push(c);
            }
        }
    }
}

/// Appends the forms alone, with spaces between.
pub fn write_tokens(sentence: &Sentence, out: &mut String) {
    for (index, morpheme) in sentence.morphemes().enumerate() {
        out.extend([if index > 0 { " " } else { "" }, morpheme.form]);
    }
}
