//! A discovered analyser's file.
//!
//! Its sections are the settings as JSON, the letters on a line each, the steps between roles,
//! the morphs and the exceptions. The last three are runs of `postcard` values, whose numbers are
//! LEB128.

use super::analyser::Discovered;
use super::chart::Steps;
use super::classes::STEM_CLASSES;
use super::letters::{Alphabet, Letter, MAX_LETTERS, Word};
use super::lexicon::{Entry, Lexicon};
use super::split::{ByRole, Split};
use morphcut_runtime::container::{Container, ContainerWriter, Kind};
use morphcut_runtime::output::Output;
use morphcut_runtime::{Result, Source};

/// The kind that its container names.
pub const KIND: Kind = Kind {
    name: "discovered",
    version: 2,
};

impl Discovered {
    /// The analyser's file, as bytes.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let settings = serde_json::to_vec(&self.settings).expect("settings are plain data");
        let alphabet = self.alphabet.spellings().join("\n");
        let mut steps = Vec::new();
        let mut morphs = Vec::new();
        let mut exceptions = Vec::new();
        let counts = self.lexicon.steps;
        for row in [counts.first, counts.last].into_iter().chain(counts.next.0) {
            steps = push(&row.0.map(|count| count as u64), steps);
        }
        for (letters, entry) in sorted(&self.lexicon.morphs) {
            morphs = push(&(letters, entry.uses.0, entry.class), morphs);
        }
        for (letters, variants) in sorted(&self.exceptions) {
            for &(seams, split) in variants {
                exceptions = push(&(letters, seams, split.0.0), exceptions);
            }
        }
        Output::collect(|output| {
            let mut writer = ContainerWriter::new(output, KIND)?;
            for section in [&settings, alphabet.as_bytes(), &steps, &morphs, &exceptions] {
                writer.section(section)?;
            }
            writer.finish()
        })
    }

    /// Opens what [`Self::to_bytes`] wrote.
    pub fn open(source: &Source) -> Result<Self> {
        let container = Container::open(source, KIND)?;
        let sections = (0..5).map(|index| container.section(index));
        let sections = sections.collect::<Result<Vec<_>>>()?;
        Self::parse(std::array::from_fn(|index| &*sections[index]))
            .ok_or_else(|| container.malformed())
    }

    fn parse(sections: [&[u8]; 5]) -> Option<Self> {
        let [settings, spellings, steps, mut morphs, mut exceptions] = sections;
        let mut alphabet = Alphabet::default();
        for (number, letter) in str::from_utf8(spellings).ok()?.split('\n').enumerate() {
            (alphabet.add(letter) as usize == number).then_some(())?;
        }
        let size = alphabet.len();
        let is_spelt = |letters: &[Letter]| {
            (1..=MAX_LETTERS).contains(&letters.len())
                && letters.iter().all(|&l| (l as usize) < size)
        };
        let rows: [[u32; 3]; 5] = postcard::from_bytes(steps).ok()?;
        let [first, last, next @ ..] = rows.map(|row| ByRole(row.map(f64::from)));
        let next = ByRole(next);
        let mut lexicon = Lexicon {
            steps: Steps { first, next, last },
            ..Lexicon::default()
        };
        while !morphs.is_empty() {
            let (letters, uses, class): (Box<[Letter]>, _, u8) = take(&mut morphs)?;
            (is_spelt(&letters) && usize::from(class) < STEM_CLASSES.len()).then_some(())?;
            let uses = ByRole(uses);
            lexicon.morphs.insert(letters, Entry { uses, class });
        }
        let settings = serde_json::from_slice(settings).ok()?;
        let mut analyser = Self::assemble(settings, alphabet, lexicon);
        while !exceptions.is_empty() {
            let (letters, seams, starts): (Box<[Letter]>, _, _) = take(&mut exceptions)?;
            let word = Word {
                letters: &letters,
                seams,
            };
            let split = Split(ByRole(starts));
            (is_spelt(&letters) && split.fits(word)).then_some(())?;
            let variants = analyser.exceptions.entry(letters).or_default();
            variants.push((seams, split));
        }
        Some(analyser)
    }
}

fn sorted<'a, K: Ord, V>(map: impl IntoIterator<Item = (&'a K, V)>) -> Vec<(&'a K, V)> {
    let mut entries: Vec<_> = map.into_iter().collect();
    entries.sort_unstable_by_key(|entry| entry.0);
    entries
}

fn push(value: &impl serde::Serialize, section: Vec<u8>) -> Vec<u8> {
    postcard::to_extend(value, section).expect("a vector takes any bytes")
}

/// Takes the next value off a section.
fn take<T: serde::de::DeserializeOwned>(section: &mut &[u8]) -> Option<T> {
    let (value, rest) = postcard::take_from_bytes(section).ok()?;
    *section = rest;
    Some(value)
}
