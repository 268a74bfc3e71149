//! Reading the words and verbs of hazm and Lilak.

use morphcut_morph::persian::{self, Lexicons, normalise};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

fn normal(word: &str) -> String {
    let mut normal = String::new();
    normalise(word, &mut normal);
    normal
}

fn key(word: &str) -> String {
    persian::key(&normal(word)).into_owned()
}

/// The lexicons in `folder`.
pub fn read(folder: &Path) -> Result<Lexicons, String> {
    let read = |name: &str| {
        let path = folder.join(name);
        std::fs::read_to_string(&path).map_err(|error| format!("{}: {error}", path.display()))
    };
    let hazm = read("hazm/words.dat")?;
    let lilak = read("lilak/lexicon")?;
    let hazm = hazm
        .lines()
        .filter_map(|line| Some((line.split('\t').next()?, line.rsplit('\t').next()?)));
    let lilak = lilak.lines().filter_map(|line| line.split_once(','));
    let rows: Vec<(&str, &str)> = hazm.chain(lilak).collect();
    // Both lists have plurals and degrees too, which must not pass for stems.
    let is_inflected = |tags: &str| {
        ["noun_plural", "adjective_"]
            .iter()
            .any(|tag| tags.starts_with(tag))
    };
    let inflected: BTreeSet<String> = rows
        .iter()
        .filter(|row| is_inflected(row.1))
        .map(|row| key(row.0))
        .collect();
    let words = rows.iter().flat_map(|&(word, tags)| {
        let classes = tags.split(',').filter_map(|tag| match tag {
            "N" | "noun_singular" | "foreign" => Some(persian::NOUN),
            "AJ" | "adjective" => Some(persian::ADJECTIVE),
            "ADV" | "adverb" => Some(persian::ADVERB),
            _ => None,
        });
        classes.map(move |class| (word, class))
    });
    let words: Vec<_> = words
        .filter(|row| !inflected.contains(&key(row.0)))
        .collect();
    let spellings = spellings(words.iter().map(|row| row.0), &rows);
    let keys = words.iter().map(|&(word, class)| (key(word), class));
    Ok(Lexicons {
        words: keys.chain(spellings).collect(),
        verbs: verbs(&read("hazm/verbs.dat")?, &read("hazm/iverbs.dat")?),
    })
}

/// A word with its half-spaces, but with the letters of its key.
fn spelling(word: &str) -> String {
    let parts: Vec<String> = normal(word).split('\u{200c}').map(key).collect();
    parts.join("\u{200c}")
}

/// The dictionary's entries for the spellings with half-spaces among some `words`. One is the usual
/// spelling if no row of either list spells the word otherwise.
fn spellings<'a>(words: impl Iterator<Item = &'a str>, rows: &[(&str, &str)]) -> Vec<(String, u8)> {
    let mut variants = BTreeMap::<String, BTreeSet<String>>::new();
    for (word, _) in rows {
        variants
            .entry(key(word))
            .or_default()
            .insert(spelling(word));
    }
    let set_off = words.map(spelling).filter(|word| word.contains('\u{200c}'));
    let entry = |word: String| persian::spelling_entry(&word, variants[&key(&word)].len() == 1);
    set_off.map(entry).collect()
}

/// Lines for the list of verbs, from `past#present` and from `past#present spoken`.
fn verbs(formal: &str, spoken: &str) -> String {
    let formal = formal.lines().filter_map(|line| {
        let (past, present) = line.split_once('#').filter(|_| !line.contains(' '))?;
        (past.len() > 4).then(|| format!("{}/{}", key(past), key(present)))
    });
    let spoken = spoken.lines().filter_map(|line| {
        let (past, presents) = line.split_once('#')?;
        let present = presents.split(' ').next()?;
        let spoken = presents.split(' ').nth(1)?;
        // The list spells آر without its madda.
        let spoken = if spoken == "ار" { "آر" } else { spoken };
        (spoken != present).then(|| format!("{}/{}", key(past), key(spoken)))
    });
    let line = |entries: Vec<String>| entries.join(" ");
    format!(
        "rare: {}\nspoken: {}\n",
        line(formal.collect()),
        line(spoken.collect())
    )
}
