//! A sentence as words made of morphemes.

use crate::{Morpheme, Role};
use morphcut_runtime::values::{ValueReader, Values};
use morphcut_runtime::{Error, Result, quote};
use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

/// A sentence of words, each `prefix* stem suffix*`.
///
/// A segmenter makes one from raw text. [`Sentence::push_word`] builds one from an analysis that
/// you already have.
#[derive(Clone, Default)]
pub struct Sentence {
    /// The forms and tags, end to end.
    text: String,
    entries: Vec<Entry>,
    word_ends: Vec<u32>,
    /// The positions and forms of the dropped case endings.
    dropped: Vec<(usize, Range<usize>)>,
}

#[derive(Clone, Copy)]
struct Entry {
    start: u32,
    form_end: u32,
    end: u32,
    position: u32,
    span: [u32; 2],
    role: Role,
}

/// One word of a [`Sentence`].
#[derive(Clone, Copy)]
pub struct Word<'a> {
    sentence: &'a Sentence,
    start: usize,
    end: usize,
}

impl<'a> Word<'a> {
    /// Its morphemes in order.
    pub fn morphemes(
        self,
    ) -> impl ExactSizeIterator<Item = Morpheme<'a>> + DoubleEndedIterator + Clone {
        (self.start..self.end).map(move |index| self.sentence.morpheme(index))
    }

    /// Its one stem.
    pub fn stem(self) -> Morpheme<'a> {
        self.sentence
            .morpheme(self.sentence.stem_of(self.start..self.end))
    }

    /// Its bytes in the raw line, which the spans of its morphemes tile.
    pub fn span(self) -> Range<usize> {
        let [first, last] = [self.start, self.end - 1].map(|i| self.sentence.morpheme(i).span());
        first.start..last.end
    }
}

impl Sentence {
    /// Adds a word, given the form, part of speech and role of each morpheme.
    ///
    /// # Errors
    ///
    /// If the roles are not `prefix* stem suffix*`, or a form or tag is empty or holds white space.
    /// The sentence then stays as it was.
    ///
    /// # Examples
    ///
    /// ```
    /// # use morphcut_corpus::{Role, Sentence};
    /// let mut sentence = Sentence::default();
    /// sentence.push_word(&[("ev", "NOUN", Role::Stem), ("ler", "PL", Role::Suffix)])?;
    /// assert_eq!(sentence.words().next().unwrap().stem().form, "ev");
    /// # Ok::<(), morphcut_runtime::Error>(())
    /// ```
    pub fn push_word(&mut self, morphemes: &[(&str, &str, Role)]) -> Result<()> {
        let mut texts = morphemes.iter().flat_map(|&(form, pos, _)| [form, pos]);
        if let Some(text) = texts.find(|t| t.is_empty() || t.contains(char::is_whitespace)) {
            let cause = format!("{} cannot be the form or tag of a morpheme", quote(text));
            let remedy = "give text without white space, and `_` for no tag";
            return Err(Error::input(cause, remedy));
        }
        let roles = morphemes.iter().map(|morpheme| morpheme.2);
        let mut rest = roles.skip_while(|&role| role == Role::Prefix);
        if rest.next() != Some(Role::Stem) || rest.any(|role| role != Role::Suffix) {
            let remedy = "give its prefixes, then one stem, then its suffixes";
            return Err(Error::input("the roles do not make a word", remedy));
        }
        morphemes
            .iter()
            .for_each(|&(form, pos, role)| self.push(form, pos, role));
        self.end_word();
        Ok(())
    }

    /// Its words in order.
    pub fn words(&self) -> impl Iterator<Item = Word<'_>> {
        let word = |Range { start, end }| Word {
            sentence: self,
            start,
            end,
        };
        self.word_ranges().map(word)
    }

    /// The morphemes of all its words. Links, labels and permutations count these, from 0.
    pub fn morphemes(&self) -> impl ExactSizeIterator<Item = Morpheme<'_>> + Clone {
        (0..self.len()).map(|index| self.morpheme(index))
    }

    /// Morpheme `index`.
    ///
    /// # Panics
    ///
    /// If `index` is not below [`Self::len`].
    #[inline]
    pub fn morpheme(&self, index: usize) -> Morpheme<'_> {
        let entry = self.entries[index];
        Morpheme {
            form: &self.text[entry.start as usize..entry.form_end as usize],
            pos: &self.text[entry.form_end as usize..entry.end as usize],
            role: entry.role,
            position: entry.position as usize,
            span: entry.span,
        }
    }

    /// How many morphemes it has.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether it has none.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }
}

/// What morphcut's own steps use. They clear and refill one sentence rather than making many.
#[doc(hidden)]
impl Sentence {
    /// Empties it, keeping its buffers.
    pub fn clear(&mut self) {
        self.text.clear();
        self.entries.clear();
        self.word_ends.clear();
        self.dropped.clear();
    }

    /// Adds a morpheme to the open word.
    pub fn push(&mut self, form: &str, pos: &str, role: Role) {
        self.push_at(form, pos, role, 0..0);
    }

    /// Adds a morpheme to the open word, with its span in the raw line.
    #[inline]
    pub fn push_at(&mut self, form: &str, pos: &str, role: Role, span: Range<usize>) {
        let start = self.text.len() as u32;
        self.text.push_str(form);
        let form_end = self.text.len() as u32;
        self.text.push_str(pos);
        self.entries.push(Entry {
            start,
            form_end,
            end: self.text.len() as u32,
            position: self.positions() as u32,
            span: [span.start as u32, span.end as u32],
            role,
        });
    }

    /// Records a case ending, which links count but nothing else sees.
    pub fn push_dropped(&mut self, form: &str) {
        let start = self.text.len();
        self.text.push_str(form);
        self.dropped
            .push((self.positions(), start..self.text.len()));
    }

    /// Closes the open word.
    pub fn end_word(&mut self) {
        self.word_ends.push(self.entries.len() as u32);
    }

    /// Adds the words of `other` after its own.
    pub fn append(&mut self, other: &Self) {
        let bytes = self.text.len();
        let morphemes = self.len();
        let positions = self.positions();
        self.text.push_str(&other.text);
        self.entries.extend(other.entries.iter().map(|entry| Entry {
            start: entry.start + bytes as u32,
            form_end: entry.form_end + bytes as u32,
            end: entry.end + bytes as u32,
            position: entry.position + positions as u32,
            ..*entry
        }));
        self.word_ends
            .extend(other.word_ends.iter().map(|end| end + morphemes as u32));
        let moved = |(position, form): &(usize, Range<usize>)| {
            (position + positions, form.start + bytes..form.end + bytes)
        };
        self.dropped.extend(other.dropped.iter().map(moved));
    }

    /// How many morphemes it had in its file, case endings included.
    pub fn positions(&self) -> usize {
        self.entries.len() + self.dropped.len()
    }

    /// The size of all its forms and tags.
    pub fn bytes(&self) -> usize {
        self.text.len()
    }

    /// The role of morpheme `index`.
    #[inline]
    pub fn role(&self, index: usize) -> Role {
        self.entries[index].role
    }

    /// The indices of each word's morphemes.
    pub fn word_ranges(&self) -> impl Iterator<Item = Range<usize>> + Clone + use<'_> {
        let mut start = 0;
        let ends = self.word_ends.iter().map(|&end| end as usize);
        ends.map(move |end| std::mem::replace(&mut start, end)..end)
    }

    /// The index of the stem among those of a `word`.
    #[inline]
    pub fn stem_of(&self, mut word: Range<usize>) -> usize {
        let first = word.start;
        word.find(|&index| self.role(index) == Role::Stem)
            .unwrap_or(first)
    }

    /// Replaces each span.
    pub fn move_spans(&mut self, mut moved: impl FnMut(Range<usize>) -> Range<usize>) {
        for Entry { span, .. } in &mut self.entries {
            let new = moved(span[0] as usize..span[1] as usize);
            *span = [new.start as u32, new.end as u32];
        }
    }

    /// Gives morpheme `index` another form and tag. [`Self::respell`] must follow before it is stored.
    pub fn replace(&mut self, index: usize, form: &str, pos: &str) {
        let entry = &mut self.entries[index];
        let start = self.text.len();
        self.text.extend([form, pos]);
        [entry.start, entry.form_end, entry.end] =
            [start, start + form.len(), self.text.len()].map(|at| at as u32);
    }

    /// Changes the spelling of every form.
    pub fn respell(&mut self, change: impl Fn(&str) -> Cow<'_, str>) {
        let old = std::mem::take(&mut self.text);
        for entry in &mut self.entries {
            let [start, form_end, end] =
                [entry.start, entry.form_end, entry.end].map(|at| at as usize);
            entry.start = self.text.len() as u32;
            self.text.push_str(&change(&old[start..form_end]));
            entry.form_end = self.text.len() as u32;
            self.text.push_str(&old[form_end..end]);
            entry.end = self.text.len() as u32;
        }
        for (_, range) in &mut self.dropped {
            let start = self.text.len();
            self.text.push_str(&change(&old[range.clone()]));
            *range = start..self.text.len();
        }
    }

    /// The case endings that were dropped behind any of these morphemes.
    #[doc(hidden)]
    pub fn dropped_after(&self, morphemes: Range<usize>) -> impl Iterator<Item = &str> {
        let position = |index: usize| {
            self.entries
                .get(index)
                .map_or(usize::MAX, |_| self.morpheme(index).position)
        };
        let first = self
            .dropped
            .partition_point(|dropped| dropped.0 < position(morphemes.start));
        let end = self
            .dropped
            .partition_point(|dropped| dropped.0 < position(morphemes.end));
        self.dropped[first..end]
            .iter()
            .map(|(_, range)| &self.text[range.clone()])
            // An affix that was made part of its stem leaves an empty form, which keeps its position.
            .filter(|form| !form.is_empty())
    }

    /// Every form as it stood in the file, case endings included.
    pub fn forms_by_position(&self) -> Vec<&str> {
        let mut forms = vec![""; self.positions()];
        for morpheme in self.morphemes() {
            forms[morpheme.position] = morpheme.form;
        }
        for (position, range) in &self.dropped {
            forms[*position] = &self.text[range.clone()];
        }
        forms
    }

    /// Appends all but its spans, for a later step to [`Self::load`].
    pub fn store(&self, values: &mut Values) {
        values.push_text(&self.text);
        values.push_number(self.entries.len());
        let mut end = 0;
        for entry in &self.entries {
            values.push_number(((entry.start - end) as usize) << 2 | entry.role as usize);
            values.push_number((entry.form_end - entry.start) as usize);
            values.push_number((entry.end - entry.form_end) as usize);
            end = entry.end;
        }
        values.push_number(self.word_ends.len());
        self.word_ranges()
            .for_each(|word| values.push_number(word.len()));
        values.push_number(self.dropped.len());
        for (position, form) in &self.dropped {
            for number in [*position, form.start, form.end] {
                values.push_number(number);
            }
        }
    }

    /// Appends its spans, for [`Self::load_spans`].
    pub fn store_spans(&self, values: &mut Values) {
        let places = self.entries.iter().flat_map(|entry| entry.span);
        places.for_each(|place| values.push_number(place as usize));
    }

    /// Gives a sentence that was loaded the spans that were stored for it.
    pub fn load_spans(&mut self, values: &mut ValueReader<'_>) {
        self.move_spans(|_| values.number()..values.number());
    }

    /// Replaces it with the next stored sentence.
    pub fn load(&mut self, values: &mut ValueReader<'_>) {
        self.clear();
        self.text.push_str(values.text());
        let mut end = 0;
        self.entries
            .extend((0..values.number() as u32).map(|position| {
                let gap_and_role = values.number();
                let start = end + (gap_and_role >> 2) as u32;
                let form_end = start + values.number() as u32;
                end = form_end + values.number() as u32;
                let role = [Role::Prefix, Role::Stem, Role::Suffix][gap_and_role & 3];
                Entry {
                    start,
                    form_end,
                    end,
                    position,
                    span: [0; 2],
                    role,
                }
            }));
        let mut end = 0;
        self.word_ends.extend((0..values.number()).map(|_| {
            end += values.number() as u32;
            end
        }));
        let dropped =
            (0..values.number()).map(|_| (values.number(), values.number()..values.number()));
        self.dropped.extend(dropped);
        if self.dropped.is_empty() {
            return;
        }
        let mut dropped = self.dropped.iter().map(|&(at, _)| at as u32).peekable();
        let mut skipped = 0;
        for entry in &mut self.entries {
            while dropped
                .next_if(|&at| at <= entry.position + skipped)
                .is_some()
            {
                skipped += 1;
            }
            entry.position += skipped;
        }
    }
}

impl PartialEq for Sentence {
    fn eq(&self, other: &Self) -> bool {
        self.word_ends == other.word_ends
            && self.morphemes().eq(other.morphemes())
            && self.forms_by_position() == other.forms_by_position()
    }
}

impl Eq for Sentence {}

impl fmt::Debug for Sentence {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_list().entries(self.words()).finish()
    }
}

impl fmt::Debug for Word<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_list().entries(self.morphemes()).finish()
    }
}
