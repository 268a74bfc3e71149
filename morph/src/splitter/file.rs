//! A splitter in a model file: its own, or a tagger's.

use super::Splitter;
use crate::registry;
use crate::schemes::Scheme;
use crate::tokenise::Protection;
use morphcut_models::{CarriedAnalyser, Parts, Segmentation};
use morphcut_runtime::container::{Container, ContainerWriter, Kind, is_bare};
use morphcut_runtime::output::Output;
use morphcut_runtime::{Error, Result, Source};

/// Its sections are the choices as JSON, and the analyser's own file.
const FILE: Kind = Kind {
    name: "segmenter",
    version: 2,
};

impl Splitter {
    /// Opens an analyser, what [`Self::to_bytes`] wrote, or the one that a tagger carries.
    /// The source must be one that can be read again.
    pub fn open(source: &Source) -> Result<Self> {
        match Container::kind_of(source)?.as_deref() {
            Some("tagger") => Self::of_parts(&Parts::open(source)?, source.name())?.ok_or_else(|| {
                let cause = "this tagger was trained on analysed text, and carries no analyser";
                let remedy = "give a model from `train-analyser` or `discover`, or from `run` on raw text";
                Error::model(cause, remedy).in_file(source.name())
            }),
            Some("segmenter") => {
                let file = Container::open(source, FILE)?;
                let choices = serde_json::from_slice(&file.section(0)?).map_err(|_| file.malformed())?;
                let analyser = Some(file.section(1)?).filter(|bytes| is_bare(bytes));
                Self::from_carried(source.name(), &choices, &analyser.ok_or_else(|| file.malformed())?)
            }
            kind => Self::of_analyser(source, kind),
        }
    }

    /// The bytes of its model file. With no choices to keep, that is the analyser's file.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let (choices, analyser) = self.to_carried()?;
        if choices == Segmentation::default() {
            return Ok(analyser);
        }
        Output::collect(|output| {
            let version = 1 + u32::from(choices.has_newest_choices());
            let mut writer = ContainerWriter::new(output, Kind { version, ..FILE })?;
            writer.section(&serde_json::to_vec(&choices).expect("choices are plain data"))?;
            writer.section(&analyser)?;
            writer.finish()
        })
    }

    /// The one that the tagger in the file `name` carries, if it has one.
    pub fn of_parts(parts: &Parts, name: &str) -> Result<Option<Self>> {
        let carried = parts.analyser.as_ref();
        carried
            .map(|(choices, file)| Self::from_carried(name, choices, file))
            .transpose()
    }

    fn from_carried(name: &str, segmentation: &Segmentation, analyser: &[u8]) -> Result<Self> {
        let scheme = segmentation
            .scheme
            .as_ref()
            .map(|(name, text)| Scheme::parse(name, text));
        let mut splitter = Self {
            scheme: scheme.transpose()?,
            verb_agreement: segmentation.verb_agreement,
            fold: segmentation.fold,
            rules: segmentation.rules.clone(),
            base_forms: segmentation.base_forms,
            pretokenised: segmentation.pretokenised,
            protection: None,
            ..Self::new(registry::open(&Source::memory(name, analyser))?)
        };
        if let Some(patterns) = &segmentation.protect {
            splitter.protect(patterns, &segmentation.lexicon)?;
        }
        splitter.set_markup(segmentation.markup);
        Ok(splitter)
    }

    /// Its choices and its analyser's bytes, for a tagger's model file to carry.
    pub fn to_carried(&self) -> Result<CarriedAnalyser> {
        let scheme = self.scheme.as_ref();
        let segmentation = Segmentation {
            scheme: scheme.map(|scheme| (scheme.name().to_owned(), scheme.text().to_owned())),
            verb_agreement: self.verb_agreement,
            fold: self.fold,
            rules: self.rules.clone(),
            protect: self.protection.as_ref().map(Protection::patterns),
            lexicon: self.lexicon.clone(),
            markup: self.keeps_markup(),
            base_forms: self.base_forms,
            pretokenised: self.pretokenised,
        };
        Ok((segmentation, self.analyser.to_bytes()?))
    }

    /// One for an analyser's own file, whose version says how text was tokenised in its day.
    fn of_analyser(source: &Source, kind: Option<&str>) -> Result<Self> {
        let mut splitter = Self::new(registry::open(source)?);
        let version = Container::version_of(source)?;
        let is_current =
            version > 2 || version == 2 && !matches!(kind, Some("analyser" | "persian"));
        splitter.base_forms = is_current;
        splitter.protection = (version > 1).then(Protection::default);
        splitter.set_markup(is_current);
        Ok(splitter)
    }

    fn set_markup(&mut self, markup: bool) {
        if let Some(protection) = &mut self.protection {
            protection.markup = markup;
        }
    }
}
