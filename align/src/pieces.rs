//! Finding in a text the pieces that any tokeniser has made of it.
//!
//! Tokenisers lower-case, normalise, escape and mark what they cut. So both are reduced to plain
//! letters, and where those still differ, matching goes on from the nearest place where they agree.

use morphcut_corpus::normalise::{ascii_digit, entity_at, is_invisible};
use std::ops::Range;
use unicode_normalization::char::{decompose_compatible, is_combining_mark};

/// After a difference, agreement is sought within so many letters of both texts together.
const REACH: usize = 32;
/// So many equal letters in a row count as agreement.
const ANCHOR: usize = 3;

/// A text's plain letters, each with the bytes or the piece that it came from.
type Letters<T> = Vec<(char, T)>;

/// Reusable buffers.
#[derive(Default)]
pub struct PieceFinder {
    text: Letters<Range<usize>>,
    pieces: Letters<usize>,
}

impl PieceFinder {
    /// Fills `spans` with the bytes of `text` that each piece covers, and says whether the pieces
    /// are those of this text at all. A piece that is not found gets an empty span.
    pub fn locate(&mut self, text: &str, pieces: &[&str], spans: &mut Vec<Range<usize>>) -> bool {
        self.text.clear();
        self.pieces.clear();
        for_each_letter(text, |letter, span| self.text.push((letter, span)));
        let mut hides_letters = false;
        for (index, piece) in pieces.iter().enumerate() {
            match unmarked(piece) {
                Some(piece) => {
                    for_each_letter(piece, |letter, _| self.pieces.push((letter, index)))
                }
                None => hides_letters = true,
            }
        }
        spans.clear();
        spans.resize(pieces.len(), 0..0);
        let matched = self.match_letters(spans);
        let mut end = 0;
        for span in spans {
            span.start = span.start.max(end);
            span.end = span.end.max(span.start);
            end = span.end;
        }
        let mostly_matches = |letters: usize| 5 * (matched + ANCHOR) >= 3 * letters;
        mostly_matches(self.pieces.len()) && (hides_letters || mostly_matches(self.text.len()))
    }

    /// Widens each piece's span over its letters, and returns how many letters are the same.
    fn match_letters(&self, spans: &mut [Range<usize>]) -> usize {
        let mut text = &self.text[..];
        let mut pieces = &self.pieces[..];
        let mut matched = 0;
        while let (Some(typed), Some(cut)) = (text.first(), pieces.first()) {
            let is_same = typed.0 == cut.0;
            matched += usize::from(is_same);
            let steps = if is_same {
                [1, 1]
            } else {
                next_agreement(text, pieces)
            };
            // Letters that stand in each other's place are taken for respellings.
            for ((_, bytes), &(_, piece)) in text[..steps[0]].iter().zip(&pieces[..steps[1]]) {
                let span = &mut spans[piece];
                let start = if span.end == 0 {
                    bytes.start
                } else {
                    span.start
                };
                *span = start..bytes.end;
            }
            text = &text[steps[0]..];
            pieces = &pieces[steps[1]..];
        }
        matched
    }
}

/// How many letters of each to pass over, the fewest in all, so that they agree again.
fn next_agreement(text: &[(char, Range<usize>)], pieces: &[(char, usize)]) -> [usize; 2] {
    let agrees = |&[of_text, of_pieces]: &[usize; 2]| {
        text.get(of_text..)
            .zip(pieces.get(of_pieces..))
            .is_some_and(|(text, pieces)| {
                let typed = text.iter().take(ANCHOR).map(|letter| letter.0);
                typed.eq(pieces.iter().take(ANCHOR).map(|letter| letter.0))
            })
    };
    let mut skips = (1..=REACH).flat_map(|both| (0..=both).map(move |one| [one, both - one]));
    skips.find(agrees).unwrap_or([1, 1])
}

/// A piece without the marks of BPE, WordPiece and Moses, unless it stands for unknown letters.
fn unmarked(piece: &str) -> Option<&str> {
    let is_byte = piece.len() == 6 && piece.starts_with("<0x") && piece.ends_with('>');
    if is_byte || matches!(piece, "<unk>" | "[UNK]" | "⁇") {
        return None;
    }
    let bare = (piece.strip_suffix("@@"))
        .or_else(|| piece.strip_suffix("</w>"))
        .or_else(|| piece.strip_prefix("##"))
        .or_else(|| piece.strip_prefix('@')?.strip_suffix('@'));
    bare.filter(|bare| !bare.is_empty()).or(Some(piece))
}

/// Shows `visit` each letter, digit and mark in lower case and without accents, with its bytes.
fn for_each_letter(text: &str, mut visit: impl FnMut(char, Range<usize>)) {
    let mut start = 0;
    while let Some(first) = text[start..].chars().next() {
        let entity = (first == '&').then(|| entity_at(&text[start..])).flatten();
        let (length, typed) = entity.unwrap_or((first.len_utf8(), first));
        let span = start..start + length;
        start = span.end;
        if typed.is_ascii() {
            if typed.is_ascii_graphic() {
                visit(typed.to_ascii_lowercase(), span);
            }
            continue;
        }
        decompose_compatible(typed, |part| match part {
            // The joiners of SentencePiece and OpenNMT, a tag's space, tatweel and the half-space.
            '▁' | '■' | '␣' | 'ـ' | '\u{200c}' => {}
            _ if part.is_whitespace() || is_combining_mark(part) || is_invisible(part) => {}
            '‘' | '’' => visit('\'', span.clone()),
            '“' | '”' | '«' | '»' => visit('"', span.clone()),
            _ => (ascii_digit(part).to_lowercase()).for_each(|lower| visit(lower, span.clone())),
        });
    }
}

/// The pieces that share a byte with `span`. An empty span has the piece in which it lies, or ends.
pub fn overlapping(span: &Range<usize>, pieces: &[Range<usize>]) -> Range<usize> {
    if span.is_empty() {
        let after = pieces.partition_point(|piece| piece.start <= span.start);
        let holds = |&last: &usize| pieces[last].end >= span.start;
        return after.checked_sub(1).filter(holds).unwrap_or(after)..after;
    }
    let first = pieces.partition_point(|piece| piece.end <= span.start);
    first
        ..pieces
            .partition_point(|piece| piece.start < span.end)
            .max(first)
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    fn covered<'a>(text: &'a str, pieces: &str) -> Option<Vec<&'a str>> {
        let pieces: Vec<&str> = pieces.split(' ').collect();
        let mut spans = Vec::new();
        let is_found = PieceFinder::default().locate(text, &pieces, &mut spans);
        is_found.then(|| spans.into_iter().map(|span| &text[span]).collect())
    }

    #[test]
    fn the_marks_of_each_tokeniser_are_seen_through() {
        let expected = ["Un", "seen", "Café", "’s", "&", "co"];
        for pieces in [
            "▁Un seen ▁Café ’s ▁& ▁co",
            "un@@ seen cafe\u{301} &apos;s &amp; co",
            "un ##seen cafe 's & co",
            "un seen</w> café</w> 's</w> &</w> co</w>",
            "Un￭ seen Café ￭’s & co",
        ] {
            assert_eq!(
                covered("Unseen Café’s & co", pieces).unwrap(),
                expected,
                "{pieces}"
            );
        }
    }

    #[test]
    fn matching_goes_on_after_a_respelling_or_an_unknown_piece() {
        let found = covered("كِتاب علي 🙂 الجديد", "کتاب علی <unk> ال جدید").unwrap();
        assert_eq!(found, ["كِتاب", "علي", "", "ال", "جديد"]);
    }

    #[test]
    fn the_pieces_of_another_sentence_are_refused() {
        assert_eq!(
            covered("She bought the new car.", "▁Where ▁is ▁the ▁station ?"),
            None
        );
        assert_eq!(covered("She bought the new car.", "▁"), None);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn pieces_that_only_cut_a_text_are_found_exactly(
            pieces in prop::collection::vec(("[a-cبتé.]{1,4}", any::<bool>()), 1..30),
        ) {
            let gap = |starts_word: bool, mark: &'static str| if starts_word { mark } else { "" };
            let text: String = pieces.iter().flat_map(|(piece, starts)| [gap(*starts, " "), piece]).collect();
            let marked: Vec<String> = pieces.iter().map(|(piece, starts)| [gap(*starts, "▁"), piece].concat()).collect();
            let expected: Vec<&str> = pieces.iter().map(|(piece, _)| &**piece).collect();
            prop_assert_eq!(covered(&text, &marked.join(" ")), Some(expected));
        }
    }
}
