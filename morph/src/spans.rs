//! Finding in a raw line the morphemes that were cut from its normalised text.
//!
//! Analysers know only where a morpheme stands in the normalised text. Normalising ever longer
//! starts of a raw word shows which of its characters each place there came from, so this needs no
//! rule of any language, and costs nothing where no one asks for spans.

use morphcut_corpus::Sentence;
use std::ops::Range;

/// Of a longer word, so many characters are normalised at a time, which keeps the time linear.
const WINDOW: usize = 64;

/// How closely a morpheme is placed in the raw line.
#[derive(Clone, Copy, PartialEq)]
pub enum Precision {
    /// Its span has just its letters.
    Letters,
    /// Its span lies in the right run of letters between white space. That is far quicker to find.
    Words,
}

/// Where `part`, which is a slice of `whole`, stands in it.
#[inline]
pub(crate) fn range_in(whole: &str, part: &str) -> Range<usize> {
    let start = part.as_ptr() as usize - whole.as_ptr() as usize;
    start..start + part.len()
}

/// Moves the spans of `sentence` from `normal` to `raw`.
/// `normalise` replaces its second argument with its first, normalised.
pub(crate) fn locate(
    raw: &str,
    normal: &str,
    precision: Precision,
    normalise: impl Fn(&str, &mut String),
    sentence: &mut Sentence,
) {
    // For the start of each word and the end of each of its characters: the two places.
    let mut places: Vec<[usize; 2]> = Vec::with_capacity(raw.len());
    let mut words = normal.split_whitespace().peekable();
    let mut buffer = String::new();
    for typed in raw.split_whitespace() {
        let start = range_in(raw, typed).start;
        let mut length_of = |text: &str| {
            normalise(text, &mut buffer);
            buffer.trim().len()
        };
        let is_unchanged = words.peek() == Some(&typed);
        let Some(word) = words.next_if(|_| is_unchanged || length_of(typed) > 0) else {
            continue;
        };
        let Range { start: first, end } = range_in(normal, word);
        places.push([first, start]);
        if precision == Precision::Words {
            places.push([end, start + typed.len()]);
            continue;
        }
        let mut window = [first, 0];
        let mut place = first;
        for (count, (at, letter)) in typed.char_indices().enumerate() {
            if count % WINDOW == 0 {
                window = [place, at];
            }
            let after = at + letter.len_utf8();
            place = match is_unchanged {
                true => first + after,
                false if after == typed.len() => end,
                false => (window[0] + length_of(&typed[window[1]..after])).clamp(place, end),
            };
            places.push([place, start + after]);
        }
    }
    // A boundary goes after the marks that normalising removed, since they belong to a letter before.
    let find = |place: usize| {
        let reached = places.get(places.partition_point(|pair| pair[0] < place));
        let past = reached.map(|reached| places.partition_point(|pair| pair[0] <= reached[0]));
        past.map_or(raw.len(), |past| places[past - 1][1])
    };
    sentence.move_spans(|span| find(span.start)..find(span.end));
}
