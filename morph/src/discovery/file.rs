//! A discovered analyser's file.
//!
//! Its sections are the settings as JSON, the letters on a line each, the steps between roles,
//! the morphs and the exceptions. The last three are runs of LEB128 numbers.

use super::analyser::Discovered;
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
    version: 1,
};

impl Discovered {
    /// Its file.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let settings = serde_json::to_vec(&self.settings).expect("settings are plain data");
        let alphabet = self.alphabet.spellings().join("\n");
        let mut steps = Vec::new();
        let mut morphs = Vec::new();
        let mut exceptions = Vec::new();
        let counts = self.lexicon.steps;
        for row in [counts.first, counts.last].into_iter().chain(counts.next.0) {
            push_numbers(row.0.map(|count| count as u64), &mut steps);
        }
        for (letters, entry) in sorted(&self.lexicon.morphs) {
            push_letters(letters, &mut morphs);
            push_numbers(entry.uses.0.map(u64::from), &mut morphs);
            push_numbers([entry.class.into()], &mut morphs);
        }
        for (letters, variants) in sorted(&self.exceptions) {
            for &(seams, split) in variants {
                push_letters(letters, &mut exceptions);
                push_numbers([seams].into_iter().chain(split.0.0), &mut exceptions);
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

    fn parse([settings, spellings, steps, morphs, exceptions]: [&[u8]; 5]) -> Option<Self> {
        let mut alphabet = Alphabet::default();
        for (number, letter) in str::from_utf8(spellings).ok()?.split('\n').enumerate() {
            (alphabet.add(letter) as usize == number).then_some(())?;
        }
        let letters = alphabet.len();
        let mut lexicon = Lexicon::default();
        let mut steps = Numbers(steps);
        let counts = &mut lexicon.steps;
        let rows = [&mut counts.first, &mut counts.last];
        for row in rows.into_iter().chain(&mut counts.next.0) {
            row.0 = steps.by_role::<u32>()?.0.map(f64::from);
        }
        let mut morphs = Numbers(morphs);
        while !morphs.0.is_empty() {
            let morph = morphs.letters(letters)?;
            let uses = morphs.by_role()?;
            let class = morphs
                .next()
                .filter(|&n: &u8| usize::from(n) < STEM_CLASSES.len())?;
            lexicon.morphs.insert(morph, Entry { uses, class });
        }
        let mut analyser =
            Self::assemble(serde_json::from_slice(settings).ok()?, alphabet, lexicon);
        let mut exceptions = Numbers(exceptions);
        while !exceptions.0.is_empty() {
            let letters = exceptions.letters(letters)?;
            let seams = exceptions.next()?;
            let word = Word {
                letters: &letters,
                seams,
            };
            let split = Some(Split(exceptions.by_role()?)).filter(|split| split.fits(word))?;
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

fn push_numbers(numbers: impl IntoIterator<Item = u64>, out: &mut Vec<u8>) {
    for mut number in numbers {
        while number >= 0x80 {
            out.push(number as u8 | 0x80);
            number >>= 7;
        }
        out.push(number as u8);
    }
}

fn push_letters(letters: &[Letter], out: &mut Vec<u8>) {
    push_numbers([letters.len() as u64], out);
    push_numbers(letters.iter().map(|&letter| letter.into()), out);
}

/// What is left of a section.
struct Numbers<'a>(&'a [u8]);

impl Numbers<'_> {
    fn next<T: TryFrom<u64>>(&mut self) -> Option<T> {
        let mut number = 0;
        for shift in (0..63).step_by(7) {
            let byte = self.0.split_off_first()?;
            number |= u64::from(byte & 0x7f) << shift;
            if byte & 0x80 == 0 {
                return number.try_into().ok();
            }
        }
        None
    }

    fn by_role<T: TryFrom<u64>>(&mut self) -> Option<ByRole<T>> {
        Some(ByRole([self.next()?, self.next()?, self.next()?]))
    }

    fn letters(&mut self, alphabet: usize) -> Option<Box<[Letter]>> {
        let length = self.next().filter(|n| (1..=MAX_LETTERS).contains(n))?;
        let letter = |_| self.next().filter(|&n: &Letter| (n as usize) < alphabet);
        (0..length).map(letter).collect()
    }
}
