//! Seeded damage to text and to bytes, of the kinds that find faults in a parser.

use morphcut_runtime::random::Random;

const NUMBERS: [&str; 16] = [
    "0",
    "1",
    "2",
    "-1",
    "65",
    "255",
    "1025",
    "65536",
    "4294967295",
    "4294967296",
    "18446744073709551615",
    "99999999999999999999",
    "1e38",
    "-1e308",
    "1e-320",
    "NaN",
];

const PIECES: [&str; 40] = [
    "",
    " ",
    "\t",
    "\n",
    "\n\n",
    "\r",
    "|",
    "|||",
    " ||| ",
    "+",
    "_",
    "-",
    "/",
    "\\",
    "#",
    ".",
    ":",
    "(",
    ")",
    "({",
    "})",
    "%",
    "%x[0,9]",
    "%stem[-64,0]",
    "B",
    "\\n",
    "\"\"",
    "[]",
    "null",
    "prefix",
    "suffix",
    "*Jam",
    "ه",
    "ﷺ",
    "İ",
    "\u{640}",
    "\u{654}",
    "\u{200c}",
    "\u{200f}",
    "👩\u{200d}",
];

const WORDS: [u32; 10] = [
    0,
    1,
    0xff,
    0x7fff_ffff,
    u32::MAX,
    // As floats: both infinities, the largest, the smallest and a large negative one.
    0x7f80_0000,
    0xff80_0000,
    0x7f7f_ffff,
    0x0080_0000,
    0xff7f_ffff,
];

/// The seeds to try: `usual` of them, times `MORPHCUT_FUZZ` if that is set for a long run.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    let factor = std::env::var("MORPHCUT_FUZZ").map_or(1, |factor| factor.parse().unwrap());
    0..usual * factor
}

fn pick<T: Copy>(random: &mut Random, choices: &[T]) -> T {
    choices[random.below(choices.len())]
}

/// The text with a few of its words, numbers, marks or lines changed.
pub fn mutate_text(text: &str, random: &mut Random) -> String {
    let mut text = text.to_owned();
    for _ in 0..=random.below(3) {
        let by_line = random.below(5) == 0;
        let mut parts: Vec<&str> = if by_line {
            text.split_inclusive('\n').collect()
        } else {
            words_and_marks(&text)
        };
        parts.push("");
        let is_number = |&at: &usize| parts[at].starts_with(|c: char| c.is_ascii_digit());
        let is_word = |&at: &usize| parts[at].starts_with(char::is_alphabetic);
        let [at, other] = [(); 2].map(|()| random.below(parts.len()));
        let number = (at..parts.len()).find(is_number).unwrap_or(at);
        let [word, other_word] =
            [at, other].map(|from| (from..parts.len()).find(is_word).unwrap_or(from));
        match random.below(10) {
            0..=2 => parts[number] = pick(random, &NUMBERS),
            3 => parts[word] = pick(random, &PIECES),
            4 => parts[word] = parts[other_word],
            5 => parts.insert(at, pick(random, &PIECES)),
            6 => parts[at] = pick(random, &PIECES),
            7 => parts.swap(at, other),
            8 => drop(parts.splice(at..at, vec![parts[at]; pick(random, &[1, 40, 300])])),
            _ => drop(parts.drain(at..parts.len().min(at + pick(random, &[1, 2, 8, 1 << 30])))),
        }
        text = parts.concat();
    }
    text
}

fn words_and_marks(mut text: &str) -> Vec<&str> {
    let mut parts = Vec::new();
    while let Some(first) = text.chars().next() {
        let end = text
            .find(|c: char| !c.is_alphanumeric())
            .unwrap_or(text.len());
        let (part, rest) = text.split_at(end.max(first.len_utf8()));
        parts.push(part);
        text = rest;
    }
    parts
}

/// The bytes with a few of their numbers changed, or with another length.
pub fn mutate_bytes(bytes: &[u8], random: &mut Random) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for _ in 0..=random.below(3) {
        // Counts and sizes stand at the start.
        let reach = bytes.len().min(pick(random, &[16, usize::MAX, usize::MAX]));
        let at = random.below(reach + 1);
        let word = pick(random, &WORDS).to_le_bytes();
        let words = bytes[at / 4 * 4..].as_chunks_mut::<4>().0.iter_mut();
        match random.below(8) {
            0..=2 => words
                .take(pick(random, &[1, 1, 2, 64]))
                .for_each(|own| *own = word),
            3 => words
                .step_by(pick(random, &[1, 3, 4]))
                .for_each(|own| *own = word),
            4 | 5 => bytes
                .iter_mut()
                .skip(at)
                .take(1)
                .for_each(|byte| *byte = random.bits() as u8),
            6 => bytes.truncate(at),
            _ => bytes.extend_from_within(at..),
        }
    }
    bytes
}
