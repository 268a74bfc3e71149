//! Making each of a user's tokens one word, where the tokeniser would make it several or none.

use super::Splitter;
use crate::arabic::{self, clitics};
use crate::spans::range_in;
use morphcut_corpus::{Morpheme, NO_POS, Role, Sentence, Word};

impl Splitter {
    /// Copies a sentence whose spans are in `line`, with a word for each token of the line.
    pub(super) fn keep_tokens(&self, line: &str, sentence: &Sentence, out: &mut Sentence) {
        out.clear();
        let all: Vec<Word<'_>> = sentence.words().collect();
        let mut rest = &all[..];
        let forms = sentence.forms_by_position();
        // Of the positions in `sentence`, the first that is not copied yet.
        let mut position = 0;
        for token in line.split_whitespace() {
            let span = range_in(line, token);
            let count = rest.iter().take_while(|word| word.span().start < span.end);
            let (words, after) = rest.split_at(count.count());
            rest = after;
            match words {
                // Normalising left nothing of it, as of a lone direction mark.
                [] => {
                    let mut tags = ["PUNC", "PUNCT"].into_iter();
                    let tag = tags.find(|tag| self.analyser.has_tag(tag));
                    out.push_at(token, tag.unwrap_or(NO_POS), Role::Stem, span);
                }
                [word] => word.morphemes().for_each(|morpheme| push(morpheme, out)),
                _ => self.push_as_one(line, words, out),
            }
            if let Some(last) = words.last().and_then(|word| word.morphemes().next_back()) {
                position = last.position + 1;
            }
            let next = rest.first().and_then(|word| word.morphemes().next());
            let end = next.map_or(forms.len(), |next| next.position).max(position);
            for case_ending in &forms[position..end] {
                out.push_dropped(case_ending);
            }
            position = end;
            out.end_word();
        }
    }

    /// The prefixes of the first word stay cut, and the suffixes of the last, and an Arabic clitic
    /// before a number or a Latin word. All between is one stem, tagged as its longest part was.
    fn push_as_one(&self, line: &str, words: &[Word<'_>], out: &mut Sentence) {
        let all: Vec<Morpheme<'_>> = words.iter().flat_map(|word| word.morphemes()).collect();
        let mut start = all.iter().take_while(|m| m.role == Role::Prefix).count();
        let end = all.len()
            - all
                .iter()
                .rev()
                .take_while(|m| m.role == Role::Suffix)
                .count();
        all[..start].iter().for_each(|&prefix| push(prefix, out));
        let first = all[start];
        let is_attached = all[start + 1].form.starts_with(char::is_alphanumeric);
        if self.scheme.is_none() && is_attached && clitics::is_proclitic(first.form) {
            out.push_at(first.form, first.pos, Role::Prefix, first.span());
            start += 1;
        }
        let span = all[start].span().start..all[end - 1].span().end;
        let mut stem = String::new();
        let mut normal = String::new();
        let mut done = span.start;
        for (index, word) in words.iter().enumerate() {
            let next = words.get(index + 1).map(|next| next.span().start);
            let until = next.unwrap_or(span.end).min(span.end);
            if until <= done {
                continue;
            }
            // A word that is whole may be an address, which must not be normalised.
            let typed = &line[done..until];
            if word.morphemes().len() == 1 && word.stem().form == typed {
                stem.push_str(typed);
            } else {
                self.analyser.normalise(typed, &mut normal);
                let normal = normal.trim();
                stem.push_str(&if self.fold {
                    arabic::fold(normal)
                } else {
                    normal.into()
                });
            }
            done = until;
        }
        let stems = words.iter().map(|word| word.stem());
        let longest = stems
            .rev()
            .max_by_key(|stem| stem.form.chars().filter(|c| c.is_alphanumeric()).count());
        out.push_at(&stem, longest.unwrap_or(first).pos, Role::Stem, span);
        all[end..].iter().for_each(|&suffix| push(suffix, out));
    }
}

fn push(morpheme: Morpheme<'_>, out: &mut Sentence) {
    out.push_at(morpheme.form, morpheme.pos, morpheme.role, morpheme.span());
}
