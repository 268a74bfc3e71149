//! A token as reordering sees it: what a language's rules say of its place in its clause.

use crate::analysed::upos_of;
use crate::normalise::is_alphanumeric;
use crate::units::Unit;
use crate::{Role, Sentence, Upos};
use morphcut_runtime::hash::Fnv;
use std::borrow::Cow;
use std::ops::Range;

/// How strongly punctuation parts what follows it from what came before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pause {
    /// There is no pause.
    None,
    /// The pause of a comma.
    Comma,
    /// The pause of a full stop, a colon or a bracket.
    Stop,
}

impl Pause {
    /// The pause that the punctuation at the end of `token` makes.
    pub fn after(token: &str) -> Self {
        match &token[token.trim_end_matches(is_mark).len()..] {
            marks if marks.contains(['.', '!', '?', ';', ':', '—', '(', ')', '؛', '؟']) => {
                Self::Stop
            }
            marks if marks.contains([',', '،']) => Self::Comma,
            _ => Self::None,
        }
    }
}

/// What reordering may do with a token and the one before it, from the weakest bond to the strongest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Bond {
    /// They may part, and change places.
    Free,
    /// Others may come between them, but they keep their order.
    Ordered,
    /// They are in one *block*, and stay side by side in their order.
    Joined,
    /// No token may cross the gap between them.
    Wall,
}

/// One token of a sentence to reorder.
#[derive(Clone, Debug)]
pub struct ClauseToken<'a> {
    /// Its [`bare_word`], in lower case.
    pub form: Cow<'a, str>,
    /// Its part of speech.
    pub tag: Upos,
    /// The tag of its inflection, or nothing.
    pub inflection: &'static str,
    /// Whether it looks like a past form.
    pub is_past: bool,
    /// The pause after it.
    pub pause: Pause,
    /// Whether it opens a subordinate clause.
    pub subordinates: bool,
    /// Whether it is in one *chunk* with the token before: a flat noun group with its
    /// preposition, or a verb group.
    pub continues_chunk: bool,
    /// Its place in its word, if it is known as morphemes. A word is then a chunk.
    pub in_word: Option<InWord>,
}

/// A token without the marks around it, unless it is all marks.
pub fn bare_word(token: &str) -> &str {
    match token.trim_matches(is_mark) {
        "" => token,
        word => word,
    }
}

fn is_mark(c: char) -> bool {
    !is_alphanumeric(c)
}

/// A token's place in a word of morphemes. Its numbers are hashes.
#[derive(Clone, Copy, Debug)]
pub struct InWord {
    /// Whether it is a prefix, the stem or a suffix.
    pub role: Role,
    /// Its own tag, with the affixes that are glued to it or were deleted beside it.
    pub detail: u32,
    /// The tag of its word's stem, with all the word's affixes.
    pub shape: u32,
}

/// Describes the `units` of a sentence in any language, by its tags, roles and words.
pub fn describe_units<'a>(sentence: &'a Sentence, units: &[Unit]) -> Vec<ClauseToken<'a>> {
    let outline = |range: Range<usize>| {
        let morphemes = range.map(|index| sentence.morpheme(index));
        let parts = morphemes.map(|m| if m.role == Role::Stem { m.pos } else { m.form });
        parts
            .fold(Fnv::EMPTY, |hash, part| hash.then(part).then(" "))
            .short()
    };
    let mut words = sentence.word_ranges();
    let mut word = 0..0;
    let mut shape = 0;
    let tokens = units.iter().map(|unit| {
        let continues_chunk = word.contains(&unit.head);
        if !continues_chunk {
            word = words
                .find(|word| word.contains(&unit.head))
                .unwrap_or_default();
            shape = outline(word.clone());
        }
        let head = sentence.morpheme(unit.head);
        let tag = match upos_of(head.pos) {
            Upos::Other if head.form.chars().all(is_mark) => Upos::Punctuation,
            Upos::Other if head.role != Role::Stem => Upos::Particle,
            tag => tag,
        };
        ClauseToken {
            form: head.form.into(),
            tag,
            inflection: "",
            is_past: false,
            pause: if tag == Upos::Punctuation {
                Pause::after(head.form)
            } else {
                Pause::None
            },
            subordinates: tag == Upos::Subordinator,
            continues_chunk,
            in_word: Some(InWord {
                role: head.role,
                detail: outline(unit.morphemes.clone()),
                shape,
            }),
        }
    });
    tokens.collect()
}
