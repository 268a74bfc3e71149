//! Quranic spelling as ordinary letters: the dagger alef, and hamza that has no seat.

use crate::tokenise::is_arabic_letter;
use unicode_normalization::char::is_combining_mark;

const DAGGER_ALEF: char = '\u{670}';
const HAMZA_ABOVE: char = '\u{654}';
const HAMZA_BELOW: char = '\u{655}';
const FATHA: char = '\u{64e}';
const DAMMAS: [char; 2] = ['\u{64f}', '\u{64c}'];
const KASRAS: [char; 2] = ['\u{650}', '\u{64d}'];
/// The words that are spelt without their long a to this day, parted where it is heard.
const WITHOUT_ALEF: [(&str, &str); 12] = [
    ("ه", "ذ"),
    ("ه", "ؤ"),
    ("ه", "كذ"),
    ("ه", "هنا"),
    ("ذ", "لك"),
    ("ل", "كن"),
    ("إل", "ه"),
    ("ال", "ه"),
    ("لل", "ه"),
    ("رحم", "ن"),
    ("ول", "ئك"),
    ("ط", "ه"),
];

/// A letter or a tatweel, with the marks on it.
struct Cluster<'a> {
    letter: char,
    marks: &'a str,
}

/// Whether [`respell`] may change `text`.
pub(super) fn may_be_quranic(text: &str) -> bool {
    // The bytes of the dagger alef, ٱ, and the two marks for hamza. Such a fold is vectorised.
    let is_sign = |(&lead, &next): (&u8, &u8)| (lead == 0xd9) & matches!(next | 1, 0xb1 | 0x95);
    let bytes = text.as_bytes();
    let pairs = bytes.iter().zip(bytes.get(1..).unwrap_or_default());
    pairs.fold(false, |found, pair| found | is_sign(pair)) || text.contains("ءَا")
}

/// `text` with a letter for each that Quranic spelling shows only by a mark.
pub(super) fn respell(text: &str) -> String {
    let starts: Vec<_> = text
        .char_indices()
        .filter(|&(at, c)| at == 0 || !is_combining_mark(c))
        .collect();
    let ends = starts.iter().skip(1).map(|next| next.0).chain([text.len()]);
    let clusters = starts
        .iter()
        .zip(ends)
        .map(|(&(start, letter), end)| Cluster {
            letter,
            marks: &text[start + letter.len_utf8()..end],
        });
    let clusters: Vec<Cluster<'_>> = clusters.collect();
    let is_in_word = |cluster: &Cluster<'_>| is_arabic_letter(cluster.letter);
    let mut out = String::with_capacity(text.len());
    for word in clusters.chunk_by(|a, b| is_in_word(a) && is_in_word(b)) {
        let mut letters = word.iter().enumerate();
        while let Some((index, cluster)) = letters.next() {
            let before = &word[..index];
            let after = &word[index + 1..];
            let has_alef = cluster.marks.contains(DAGGER_ALEF);
            let is_long = cluster.marks.contains(FATHA)
                && after.first().is_some_and(|next| next.letter == 'ا');
            if let Some(hamza) = hamza(before, cluster, has_alef || is_long) {
                out.push(hamza);
                if hamza == 'آ' && is_long {
                    letters.next();
                } else if hamza != 'آ' && has_alef {
                    out.push('ا');
                }
                continue;
            }
            match cluster.letter {
                // The letter only carries the alef, as in ٱلصَّلَوٰة and أَدْرَىٰكَ.
                'و' | 'ى' if has_alef && !cluster.marks.contains(FATHA) && !after.is_empty() => {
                    out.push('ا')
                }
                letter => {
                    out.push(letter);
                    out.push_str(cluster.marks);
                    let is_written = has_alef
                        && is_in_word(cluster)
                        && (cluster.marks.contains(FATHA) || !"ىيیا".contains(letter));
                    out.extend((is_written && !lacks_alef(&word[..=index], after)).then_some('ا'));
                }
            }
        }
    }
    out
}

/// The usual spelling of a hamza that stands on a tatweel, or on the line before a long a.
fn hamza(before: &[Cluster<'_>], cluster: &Cluster<'_>, is_long: bool) -> Option<char> {
    if cluster.letter == 'ء' && is_long {
        let start = skeleton(before);
        let is_prefix = start
            .trim_start_matches(['و', 'ف', 'ب', 'ك', 'ل', 'ا'])
            .is_empty();
        return (is_prefix && !start.ends_with('ا') || start.ends_with("قر")).then_some('آ');
    }
    if cluster.letter != 'ـ' || !cluster.marks.contains([HAMZA_ABOVE, HAMZA_BELOW]) {
        return None;
    }
    let last = before.last();
    let after_i =
        last.is_some_and(|last| last.marks.contains(KASRAS) || "يىی".contains(last.letter));
    Some(match () {
        _ if is_long && (!after_i || before.len() == 1) => 'آ',
        _ if after_i || cluster.marks.contains(KASRAS) || cluster.marks.contains(HAMZA_BELOW) => {
            'ئ'
        }
        _ if cluster.marks.contains(DAMMAS) => 'ؤ',
        _ => 'أ',
    })
}

fn lacks_alef(before: &[Cluster<'_>], after: &[Cluster<'_>]) -> bool {
    let before = skeleton(&before[before.len().saturating_sub(8)..]);
    let after = skeleton(&after[..after.len().min(8)]);
    after.is_empty()
        || (WITHOUT_ALEF.iter())
            .any(|(start, end)| before.ends_with(start) && after.starts_with(end))
}

fn skeleton(clusters: &[Cluster<'_>]) -> String {
    let letters = clusters
        .iter()
        .take(8)
        .filter(|cluster| cluster.letter != 'ـ');
    letters
        .map(|cluster| {
            if cluster.letter == 'ٱ' {
                'ا'
            } else {
                cluster.letter
            }
        })
        .collect()
}
