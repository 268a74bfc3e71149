//! Writing a segmented sentence as CoNLL-U.

use super::conllu::{NORMAL_FORM, SIGNATURE};
use super::tags::upos_of;
use crate::{Morpheme, Role, Sentence, Upos, Word};
use std::fmt::Write;

/// Appends a sentence whose spans are in `line`, which is line `number` of its file.
///
/// A word's row or range line has it as it was typed, so that the forms spell the text. A line
/// without words gives a sentence of comments alone. `respell` transliterates typed text.
pub fn write_conllu(
    sentence: &Sentence,
    line: &str,
    number: u64,
    respell: impl Fn(&str) -> String,
    out: &mut String,
) {
    let words: Vec<Word<'_>> = sentence.words().collect();
    let mut text = String::new();
    let mut rows = String::new();
    let mut id = 1;
    let mut done = 0;
    for (index, word) in words.iter().enumerate() {
        // Marks that normalising removed, such as those of direction, go with the word that they touch.
        let start = word.span().start.max(done);
        let start = done + line[done..start].trim_end_matches(is_ink).len();
        let next = words
            .get(index + 1)
            .map(|next| next.span().start.max(start));
        let end = word.span().end.clamp(start, next.unwrap_or(line.len()));
        let gap = line[end..next.unwrap_or(line.len())].trim_start_matches(is_ink);
        done = next.unwrap_or(line.len()) - gap.len();
        // Some readers take two spaces for the end of a column.
        let mut typed = respell(
            &line[start..done]
                .split_whitespace()
                .collect::<Vec<_>>()
                .join(" "),
        );
        if typed.is_empty() {
            typed.extend(word.morphemes().map(|morpheme| morpheme.form));
        }
        let is_spaced = !gap.is_empty();
        text.extend([typed.as_str(), if is_spaced { " " } else { "" }]);
        let space = (!is_spaced && next.is_some()).then_some("SpaceAfter=No");
        write_word(*word, id, &typed, space, &mut rows);
        id += word.morphemes().len();
    }
    let text = format!("# text = {text}");
    let _ = writeln!(
        out,
        "# sent_id = {number}\n{SIGNATURE}\n{}\n{rows}",
        text.trim_end()
    );
}

fn is_ink(c: char) -> bool {
    !c.is_whitespace()
}

fn write_word(word: Word<'_>, id: usize, typed: &str, space: Option<&str>, out: &mut String) {
    let count = word.morphemes().len();
    if count == 1 {
        let stem = word.stem();
        let escaped = || stem.form.replace('\\', r"\\").replace('|', r"\p");
        let normal = (stem.form != typed).then(|| [NORMAL_FORM, &escaped()].concat());
        let notes: Vec<&str> = normal.as_deref().into_iter().chain(space).collect();
        return write_row(id, typed, stem, &notes.join("|"), out);
    }
    let last = id + count - 1;
    let notes = space.unwrap_or("_");
    let _ = writeln!(out, "{id}-{last}\t{typed}\t_\t_\t_\t_\t_\t_\t_\t{notes}");
    for (id, morpheme) in (id..).zip(word.morphemes()) {
        write_row(id, morpheme.form, morpheme, "", out);
    }
}

fn write_row(id: usize, form: &str, morpheme: Morpheme<'_>, notes: &str, out: &mut String) {
    let upos = universal_tag(morpheme).name();
    let xpos = morpheme.pos;
    let notes = if notes.is_empty() { "_" } else { notes };
    let _ = writeln!(out, "{id}\t{form}\t_\t{upos}\t{xpos}\t_\t_\t_\t_\t{notes}");
}

/// A morpheme's Universal tag. That set has none for inflections, which count as particles.
pub fn universal_tag(morpheme: Morpheme<'_>) -> Upos {
    match upos_of(morpheme.pos) {
        Upos::Other if morpheme.role != Role::Stem => Upos::Particle,
        Upos::Punctuation if matches!(morpheme.form, "%" | "$" | "€" | "£" | "+" | "=") => {
            Upos::Symbol
        }
        upos => upos,
    }
}
