//! The aligner's model file.
//!
//! Every section is a table of 32-bit numbers: the settings; the lexicon's starts and buckets;
//! then for each side the keys of its terms, their statistics, and its distortion table.
//! From version 3 on, a last section holds the file of the segmenter that split the source.

use super::distortion::COMMONEST;
use super::lexicon::Lexicon;
use super::model::AlignmentModel;
use super::parameters::{Parameters, Side};
use super::spelling::Casing;
use super::vocabulary::Vocabulary;
use bytemuck::Pod;
use morphcut_runtime::container::{Bytes, Container, ContainerWriter, Kind, is_bare};
use morphcut_runtime::output::Output;
use morphcut_runtime::{Result, Source};
use std::ops::RangeInclusive;

const KIND: Kind = Kind {
    name: "aligner",
    version: 3,
};
const FIRST_SIDE_SECTION: usize = 3;
const SECTIONS_PER_SIDE: usize = 3;
const SEGMENTER_SECTION: usize = FIRST_SIDE_SECTION + 2 * SECTIONS_PER_SIDE;

/// The ranges that loading accepts. Training stays far inside them, and they rule out NaN.
const COUNTS: RangeInclusive<f32> = 0.0..=1e15;
const PROBABILITIES: RangeInclusive<f32> = super::distortion::LEAST_PROBABILITY..=1.0;

impl AlignmentModel {
    /// Writes the model. The caller then commits the output.
    pub fn save(&self, output: &mut Output) -> Result<()> {
        self.save_with_segmenter(None, output)
    }

    /// Writes the model, and perhaps a segmenter's file inside it.
    pub fn save_with_segmenter(&self, segmenter: Option<&[u8]>, output: &mut Output) -> Result<()> {
        let version = segmenter.map_or(1 + u32::from(self.attaches), |_| KIND.version);
        let mut writer = ContainerWriter::new(output, Kind { version, ..KIND })?;
        write(&mut writer, &[self.casing as u32])?;
        write(&mut writer, &self.parameters.lexicon.starts)?;
        write(&mut writer, &self.parameters.lexicon.buckets)?;
        for (vocabulary, side) in self.vocabularies.iter().zip(&self.parameters.sides) {
            let halves = |key: u64| [key as u32, (key >> 32) as u32];
            let keys: Vec<_> = vocabulary.keys().into_iter().map(halves).collect();
            write(&mut writer, &keys)?;
            write(&mut writer, &side.terms)?;
            write(&mut writer, &side.distortion)?;
        }
        segmenter.map(|file| writer.section(file)).transpose()?;
        writer.finish()
    }

    /// Reads a model, naming a foreign, newer, truncated or damaged file as such.
    pub fn load(source: &Source) -> Result<Self> {
        Ok(Self::load_with_segmenter(source)?.0)
    }

    /// Reads a model, and the file of its segmenter if it has one.
    pub fn load_with_segmenter(source: &Source) -> Result<(Self, Option<Bytes>)> {
        let container = Container::open_large(source, KIND)?;
        let segmenter = (container.version() > 2).then(|| container.section(SEGMENTER_SECTION));
        let segmenter = segmenter.transpose()?;
        let casing = match read::<u32>(&container, 0)?[..] {
            [0] => Casing::Folded,
            [1] => Casing::KeptInSource,
            [2] => Casing::Kept,
            _ => return Err(container.malformed()),
        };
        let lexicon = Lexicon {
            starts: read(&container, 1)?,
            buckets: read(&container, 2)?,
        };
        let (source_vocabulary, source) = read_side(&container, 0)?;
        let (target_vocabulary, target) = read_side(&container, 1)?;
        let is_nested = segmenter.as_deref().is_none_or(is_bare);
        if !is_sound(&lexicon, source.terms.len()) || !is_nested {
            return Err(container.malformed());
        }
        let model = Self {
            vocabularies: [source_vocabulary, target_vocabulary],
            parameters: Parameters::new(lexicon, [source, target]),
            casing,
            attaches: container.version() > 1,
        };
        Ok((model, segmenter))
    }
}

fn read_side(container: &Container, side: usize) -> Result<(Vocabulary, Side)> {
    let first = FIRST_SIDE_SECTION + side * SECTIONS_PER_SIDE;
    let keys: Vec<[u32; 2]> = read(container, first)?;
    let whole = |&[low, high]: &[u32; 2]| u64::from(high) << 32 | u64::from(low);
    let vocabulary = Vocabulary::from_keys(keys.iter().map(whole));
    let side = Side {
        terms: read(container, first + 1)?,
        distortion: read(container, first + 2)?,
    };
    let sound_terms = side.terms.iter().all(|term| {
        let numbers = [term.rarity, term.links, term.null];
        (term.distortion as usize) < side.distortion.len()
            && numbers.iter().all(|n| COUNTS.contains(n))
    });
    let probabilities: &[f32] = bytemuck::cast_slice(&side.distortion);
    let sound = sound_terms
        && vocabulary.terms() == keys.len() + 1
        && vocabulary.terms() == side.terms.len()
        && side.distortion.len() >= COMMONEST as usize
        && probabilities.iter().all(|p| PROBABILITIES.contains(p));
    let read = sound.then_some((vocabulary, side));
    read.ok_or_else(|| container.malformed())
}

fn is_sound(lexicon: &Lexicon, source_terms: usize) -> bool {
    lexicon.starts.len() == source_terms + 1
        && lexicon.starts.is_sorted()
        && lexicon.starts[source_terms] as usize == lexicon.buckets.len()
        && lexicon.buckets.iter().all(|bucket| {
            // A lookup joins the bits of all slots that match, so at most one may have a weight.
            let repeats = |slot: usize| bucket.targets[..slot].contains(&bucket.targets[slot]);
            let mut slots = bucket.weights.iter().enumerate();
            slots.all(|(slot, &weight)| weight == 0.0 || COUNTS.contains(&weight) && !repeats(slot))
        })
}

fn write<T: Pod>(writer: &mut ContainerWriter, table: &[T]) -> Result<()> {
    // The container only orders the bytes of its floats, so any 32 bits pass as one.
    writer.append_floats(bytemuck::cast_slice(table))?;
    writer.end_section();
    Ok(())
}

/// The table's size comes from its section's, so a file cannot ask for more than it holds.
fn read<T: Pod>(container: &Container, section: usize) -> Result<Vec<T>> {
    let mut table = vec![T::zeroed(); container.section(section)?.len() / size_of::<T>()];
    container.read_floats(section, bytemuck::cast_slice_mut(&mut table))?;
    Ok(table)
}
