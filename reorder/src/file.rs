//! The reorderer's model file.
//!
//! Its sections are a byte each for the method and the notation of its trees; the part for
//! sentences without a tree; and that for those with one, which may be empty. Version 2
//! adds a byte for the view, and version 3 the vocabulary by which walls and blocks are found.

use crate::model::{Method, OrderModel, Parts};
use crate::rules::Rules;
use morphcut_corpus::trees::Notation;
use morphcut_runtime::container::{Container, ContainerWriter, Kind};
use morphcut_runtime::output::Output;
use morphcut_runtime::{Result, Source};
use morphcut_train::logistic::Classifier;

const KIND: Kind = Kind {
    name: "reorderer",
    version: 3,
};
const METHODS: [Method; 3] = [Method::Rules, Method::Trees, Method::Learned];
const NOTATIONS: [Option<Notation>; 3] = [None, Some(Notation::Penn), Some(Notation::Conllu)];

impl OrderModel {
    /// Writes the model. The caller then commits the output.
    pub fn save(&self, output: &mut Output) -> Result<()> {
        let version = match self.vocabulary {
            Some(_) => 3,
            None => 1 + u32::from(self.view != 0),
        };
        let mut writer = ContainerWriter::new(output, Kind { version, ..KIND })?;
        let method = self.method() as u8;
        match &self.parts {
            Parts::Rules(words, phrases) => {
                writer.section(&[method, 0])?;
                writer.section(&words.bytes)?;
                writer.section(phrases.as_ref().map_or(&[], |rules| &rules.bytes))?;
            }
            Parts::Learned(plain, parsed) => {
                let notation = parsed.as_ref().map(|parsed| parsed.0);
                let number = NOTATIONS.iter().take_while(|&&n| n != notation).count();
                writer.section(&[method, number as u8])?;
                for part in [Some(plain), parsed.as_ref().map(|parsed| &parsed.1)] {
                    writer.append_floats(part.map_or(&[], |part| &part.weights))?;
                    writer.end_section();
                }
            }
        }
        if version > 1 {
            writer.section(&[self.view])?;
        }
        if let Some(vocabulary) = &self.vocabulary {
            writer.section(vocabulary)?;
        }
        writer.finish()
    }

    /// Reads a model, naming a foreign, newer, truncated or damaged file as such.
    pub fn load(source: &Source) -> Result<Self> {
        let file = Container::open(source, KIND)?;
        let settings = match file.section(0)?[..] {
            [method, notation] => METHODS
                .get(usize::from(method))
                .zip(NOTATIONS.get(usize::from(notation))),
            _ => None,
        };
        let rules = |index| Rules::new(file.section(index)?.to_vec()).ok_or(file.malformed());
        let view = match file.version() {
            1 => 0,
            _ => *file.section(3)?.first().ok_or_else(|| file.malformed())?,
        };
        let parts = match settings.ok_or_else(|| file.malformed())? {
            (Method::Rules, _) => Parts::Rules(rules(1)?, None),
            (Method::Trees, _) => Parts::Rules(rules(1)?, Some(rules(2)?)),
            (Method::Learned, None) => Parts::Learned(classifier(&file, 1)?, None),
            (Method::Learned, &Some(notation)) => {
                let parsed = (notation, classifier(&file, 2)?);
                Parts::Learned(classifier(&file, 1)?, Some(parsed))
            }
        };
        let vocabulary = match file.version() {
            ..3 => None,
            _ => Some(file.section(4)?.to_vec()),
        };
        Ok(Self {
            parts,
            view,
            vocabulary,
        })
    }
}

/// The number of weights comes from the section's size, so a file cannot ask for more than it holds.
fn classifier(file: &Container, section: usize) -> Result<Classifier> {
    let mut weights = vec![0.0; file.section(section)?.len() / size_of::<f32>()];
    file.read_floats(section, &mut weights)?;
    let is_sound = weights.len().is_power_of_two() && weights.iter().all(|w| w.is_finite());
    is_sound
        .then_some(Classifier { weights })
        .ok_or_else(|| file.malformed())
}
