//! The chunks, such as named entities, that a sentence's labels mark.
//!
//! IOB and IOE labels are read as the CoNLL-2000 scorer reads them: an `I-` that follows no chunk of
//! its type opens one. Where a scheme marks both ends, as BIOES, BILOU and BMES do, only a chunk
//! that has both counts, as in seqeval's strict mode.

/// The first token, last token and type of a chunk.
pub(crate) type Chunk<'a> = (usize, usize, &'a str);

/// The type of a chunk whose labels are bare letters, as in word segmentation.
const UNTYPED: &str = "_";

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Begin,
    Inside,
    End,
    Single,
}

fn parse(label: &str) -> Option<(Place, &str)> {
    let (letter, kind) = label.split_once('-').unwrap_or((label, UNTYPED));
    let place = match letter {
        "B" => Place::Begin,
        "I" | "M" => Place::Inside,
        "E" | "L" => Place::End,
        "S" | "U" => Place::Single,
        _ => return None,
    };
    Some((place, kind))
}

/// How a set of labels marks its chunks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Scheme {
    /// Whether a chunk needs its first and its last label.
    pub(crate) is_strict: bool,
    /// Whether a bare `B` opens a chunk. Among parts of speech it does not.
    pub(crate) has_bare_letters: bool,
}

impl Scheme {
    /// The scheme of all the labels of some data.
    pub fn of<'a>(labels: impl Iterator<Item = &'a str> + Clone) -> Self {
        let is_letter = |label: &str| label == "O" || label.len() == 1 && parse(label).is_some();
        let has_bare_letters =
            labels.clone().all(is_letter) && labels.clone().any(|label| label == "B");
        let marked = labels.filter(|label| has_bare_letters || label.contains('-'));
        let has = |wanted| {
            marked
                .clone()
                .filter_map(parse)
                .any(|(place, _)| place == wanted)
        };
        Self {
            is_strict: has(Place::Single) || has(Place::Begin) && has(Place::End),
            has_bare_letters,
        }
    }

    pub(crate) fn counts(self, kind: &str) -> bool {
        self.has_bare_letters || kind != UNTYPED
    }

    /// The chunks of a sentence, in order.
    pub(crate) fn chunks<'a>(self, labels: &[&'a str]) -> Vec<Chunk<'a>> {
        let mut found = chunks(labels, self.is_strict);
        found.retain(|chunk| self.counts(chunk.2));
        found
    }
}

/// The chunks of a sentence, those of bare letters included.
pub(crate) fn chunks<'a>(labels: &[&'a str], is_strict: bool) -> Vec<Chunk<'a>> {
    let mut found = Vec::new();
    let mut open: Option<Chunk<'a>> = None;
    for (index, label) in labels.iter().enumerate() {
        let parsed = parse(label);
        let goes_on = |chunk: &mut Chunk<'_>| matches!(parsed, Some((Place::Inside | Place::End, kind)) if kind == chunk.2);
        let continued = open.take_if(goes_on);
        found.extend(open.take().filter(|_| !is_strict));
        let Some((place, kind)) = parsed else {
            continue;
        };
        let may_open = !is_strict || matches!(place, Place::Begin | Place::Single);
        let start = continued.map(|chunk| chunk.0).or(may_open.then_some(index));
        open = start.map(|start| (start, index, kind));
        found.extend(open.take_if(|_| matches!(place, Place::End | Place::Single)));
    }
    found.extend(open.filter(|_| !is_strict));
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(labels: &str) -> Vec<Chunk<'_>> {
        Scheme::of(labels.split(' ')).chunks(&Vec::from_iter(labels.split(' ')))
    }

    #[test]
    fn every_scheme_marks_the_same_chunks() {
        for labels in [
            "I-a I-a I-a B-a O I-b",
            "B-a I-a I-a B-a O B-b",
            "I-a I-a E-a E-a O E-b",
            "B-a I-a E-a S-a O S-b",
            "B-a I-a L-a U-a O U-b",
            "B-a M-a E-a S-a O S-b",
        ] {
            assert_eq!(
                read(labels),
                [(0, 2, "a"), (3, 3, "a"), (5, 5, "b")],
                "{labels}"
            );
        }
        assert_eq!(read("B E S"), [(0, 1, "_"), (2, 2, "_")]);
    }

    #[test]
    fn half_a_chunk_or_a_part_of_speech_is_none() {
        assert_eq!(read("U-a B-a O I-a L-a B-a L-b"), [(0, 0, "a")]);
        assert_eq!(read("B E S NOUN"), []);
    }
}
