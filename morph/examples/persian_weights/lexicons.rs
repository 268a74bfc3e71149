//! Reading the words and verbs of hazm and Lilak.

use morphcut_morph::persian::{self, Lexicons, normalise};
use std::collections::BTreeSet;
use std::path::Path;

fn key(word: &str) -> String {
    let mut normal = String::new();
    normalise(word, &mut normal);
    normal.replace('\u{200c}', "")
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
        classes.map(move |class| (key(word), class))
    });
    Ok(Lexicons {
        words: words
            .filter(|(word, _)| !inflected.contains(word))
            .collect(),
        verbs: verbs(&read("hazm/verbs.dat")?, &read("hazm/iverbs.dat")?),
    })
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
