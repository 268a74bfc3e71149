//! Reading the stems and names of Camel Morph MSA.

use super::derivation;
use morphcut_morph::arabic::stems::{
    ADJECTIVE, DERIVED, IMPERATIVE, IMPERFECT, NAME, PERFECT, ROOTED, TRANSITIVE,
};
use morphcut_morph::arabic::{buckwalter, fold, normalise};
use std::collections::{BTreeSet, HashMap};
use std::error::Error;
use std::path::Path;

const STEM_FILES: [(&str, u8); 7] = [
    ("Verb-LEX-PV", PERFECT),
    ("Verb-LEX-IV", IMPERFECT),
    ("Verb-LEX-CV", IMPERATIVE),
    ("Adj-LEX", ADJECTIVE),
    ("Adj-Comp-LEX", ADJECTIVE),
    ("Adj-Num-LEX", ADJECTIVE),
    ("Noun-Num-LEX", ADJECTIVE),
];

type Row = HashMap<String, String>;

fn rows(folder: &Path, name: &str) -> Result<Vec<Row>, Box<dyn Error>> {
    let path = folder.join(format!("MSA-{name}.csv"));
    let mut reader =
        csv::Reader::from_path(&path).map_err(|e| format!("{}: {e}", path.display()))?;
    Ok(reader.deserialize().collect::<Result<_, _>>()?)
}

fn spelt(transliterated: &str) -> String {
    let bare = transliterated.split(['-', '_']).next().unwrap_or_default();
    normalise(&buckwalter::to_arabic(bare))
}

/// The names, in their normal spelling.
pub fn names(folder: &Path) -> Result<BTreeSet<String>, Box<dyn Error>> {
    let rows = rows(folder, "Noun-Prop-LEX")?;
    Ok(rows.iter().map(|row| spelt(&row["LEMMA"])).collect())
}

/// The key of each stem and of each of `names`, with its classes.
pub fn stems(folder: &Path, names: &BTreeSet<String>) -> Result<Vec<(String, u8)>, Box<dyn Error>> {
    let mut stems: Vec<(String, u8)> = names.iter().map(|name| (name.clone(), NAME)).collect();
    for (file, class) in STEM_FILES {
        for row in rows(folder, file)? {
            let pattern = row.get("PATTERN_ABSTRACT").map_or("", String::as_str);
            if class == PERFECT {
                let root: Vec<char> = fold(&spelt(&row["ROOT"]))
                    .replace('.', "")
                    .chars()
                    .collect();
                let lemma = row["LEMMA"].split(['-', '_']).next().unwrap_or_default();
                let verb = fold(&spelt(lemma)).into_owned();
                let derived = derivation::of_verb(&verb, &root, pattern, lemma.ends_with('~'));
                stems.extend(derived.into_iter().map(|stem| (stem, DERIVED)));
                stems.extend(derivation::of_root(&root).map(|stem| (stem, ROOTED)));
            }
            // Beyond the first form, a participle is م and the imperfect stem.
            let has_participle = class == IMPERFECT && pattern != derivation::FIRST_FORM;
            let conditions: Vec<&str> = row["COND-S"].split_whitespace().collect();
            let takes_object = conditions
                .iter()
                .any(|condition| matches!(*condition, "trans" | "ditrans"));
            let class = class | if takes_object { TRANSITIVE } else { 0 };
            let starts: &[&str] = if conditions.contains(&">-#") {
                &["ا", "ؤ"]
            } else {
                &[""]
            };
            let ends = conditions
                .iter()
                .map(|condition| weak_endings(condition))
                .find(|ends| !ends.is_empty());
            for end in ends.unwrap_or(&[""]) {
                for start in starts {
                    let stem = format!("{start}{}{end}", spelt(&row["FORM"]));
                    stems.extend(has_participle.then(|| (format!("م{stem}"), DERIVED)));
                    stems.push((stem, class));
                }
            }
        }
    }
    Ok(stems
        .into_iter()
        .map(|(stem, class)| (fold(&stem).into_owned(), class))
        .collect())
}

/// The spellings of the last letter, which the lexicon leaves off a stem with this condition.
fn weak_endings(condition: &str) -> &'static [&'static str] {
    match condition.trim_start_matches(['#', '-']) {
        "ay" | "aY" | "ay-A" | "aY-Ap-y" | "aA-Ap-y" => &["", "ي", "ا"],
        "aw" | "aA" => &["", "و", "ا"],
        "iy" => &["", "ي"],
        "uw" => &["", "و"],
        "a>" | "u&" | "i}" => &["ا", "ؤ", "ئ"],
        "A'" | "A'-w" | "A'@w" => &["اء", "ائ", "اؤ"],
        _ => &[],
    }
}
