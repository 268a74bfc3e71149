//! A tagger's model file.
//!
//! Its sections are the settings as JSON, the weights, and any of: the analyser's own file, the
//! table of affixes to glue, and the reorderer's own file.
//! A CRF's weights are its key table, node rows, edge rows and features' names. A BiLSTM's are one
//! safetensors file, after which a transformer has those of its encoder that were trained.

use crate::crf::Crf;
use crate::model::{Model, Weights};
use crate::neural::{Encoder, EncoderSettings, INPUT_WIDTH, Network};
use crate::{CarriedAnalyser, Kind, Preparation, Segmentation, Settings, crfpp, packing};
use morphcut_corpus::Label;
use morphcut_corpus::columns::{MAX_COLUMNS, ROLE_COLUMN};
use morphcut_features::{Task, Templates, Widths};
use morphcut_runtime::container::{self, Container, ContainerWriter};
use morphcut_runtime::output::Output;
use morphcut_runtime::{Budget, Error, Result, Source};
use serde::{Deserialize, Serialize};
use std::path::Path;
use std::sync::Arc;

const FILE: container::Kind = container::Kind {
    name: "tagger",
    version: 3,
};

/// The stored forms of what a model file carries beside its tagger.
#[derive(Clone, Default)]
pub struct Parts {
    /// The analyser that splits raw text, with its choices.
    pub analyser: Option<CarriedAnalyser>,
    /// The table of the affixes to glue.
    pub glue: Option<Vec<u8>>,
    /// The reorderer's own file.
    pub reorderer: Option<Vec<u8>>,
}

/// The first section of a model file.
pub type Header = Settings<Contents>;

/// How text is prepared, and which [`Parts`] follow the weights.
#[derive(Clone, Serialize, Deserialize)]
pub struct Contents {
    /// The tags, threshold and protected affixes.
    #[serde(flatten)]
    pub preparation: Preparation,
    /// How raw text is split, if the file carries an analyser.
    pub segmentation: Option<Segmentation>,
    /// Whether it carries a table of the affixes to glue. From format version 2.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub glues: bool,
    /// Whether it carries a reorderer. From format version 2.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub reorders: bool,
    /// A transformer's pretrained encoder. From format version 3.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub encoder: Option<EncoderSettings>,
}

/// Opens a transformer's encoder, given its settings, its stored weights and the model's path.
pub type OpenEncoder = fn(&EncoderSettings, &[u8], &Path) -> Result<Arc<dyn Encoder>>;

/// An [`OpenEncoder`] for a build that has no encoders.
pub fn refuse_encoder(_: &EncoderSettings, _: &[u8], _: &Path) -> Result<Arc<dyn Encoder>> {
    let cause =
        "the model is a transformer, and this morphcut was built without the means to apply one";
    Err(Error::model(
        cause,
        "run `cargo install` again with `--features neural`",
    ))
}

impl Parts {
    /// Those in a model file, whose tagger is left alone.
    pub fn open(source: &Source) -> Result<Self> {
        let container = Container::open(source, FILE)?;
        let header = read_header(&container).map_err(|error| error.in_file(source.name()))?;
        Self::read(&container, header.kind, header.preparation)
    }

    fn read(container: &Container, kind: Kind, contents: Contents) -> Result<Self> {
        let first = match kind {
            Kind::Bilstm => 2,
            Kind::Transformer => 3,
            _ => 5,
        };
        let mut rest = (first..).map(|index| container.section(index));
        let mut next = |is_there: bool| {
            let section = is_there.then(|| rest.next()).flatten().transpose();
            section.map(|section| section.as_deref().map(<[u8]>::to_vec))
        };
        let analyser = next(contents.segmentation.is_some())?;
        let glue = next(contents.glues)?;
        let reorderer = next(contents.reorders)?;
        let mut nested = analyser.iter().chain(&reorderer);
        if !nested.all(|file| container::is_bare(file)) {
            return Err(container.malformed());
        }
        Ok(Self {
            analyser: contents.segmentation.zip(analyser),
            glue,
            reorderer,
        })
    }
}

impl Model {
    /// Opens the tagger in a model file, without the parts beside it.
    pub fn open(source: &Source) -> Result<Self> {
        Ok(Self::open_with_parts(source, refuse_encoder)?.0)
    }

    /// Opens a model file: ours, or CRF++'s text model.
    pub fn open_with_parts(source: &Source, open_encoder: OpenEncoder) -> Result<(Self, Parts)> {
        let source = &source.rereadable(&Budget::default())?;
        if Container::kind_of(source)?.is_none() && crfpp::recognises(source)? {
            return Ok((crfpp::import(source)?, Parts::default()));
        }
        let container = Container::open(source, FILE)?;
        let header = read_header(&container).map_err(|error| error.in_file(source.name()))?;
        let contents = header.preparation.clone();
        let settings = header.with_preparation(contents.preparation.clone());
        let parts = Parts::read(&container, settings.kind, contents.clone())?;
        let templates = Templates::read(&Source::memory("", &settings.templates)).ok();
        let templates = templates.filter(|t| t.check_columns(settings.columns, "").is_ok());
        let model = if matches!(settings.kind, Kind::Bilstm | Kind::Transformer) {
            let network = Network::from_safetensors(&container.section(1)?, &settings, templates);
            let fits = |network: &Network| {
                contents.encoder.is_none() || network.sizes().embedding == INPUT_WIDTH
            };
            let network = network.filter(fits).ok_or_else(|| container.malformed())?;
            let encoder = contents.encoder.as_ref().map(|encoder| {
                open_encoder(encoder, &container.section(2)?, Path::new(source.name())).map_err(
                    |error| match error.file() {
                        Some(_) => error,
                        None => error.in_file(source.name()),
                    },
                )
            });
            Self::neural(settings, network.with_encoder(encoder.transpose()?))
        } else {
            let stored = container.section(1)?;
            let is_packed = container.version() > 1 && packing::is_packed(&stored);
            let table = if is_packed {
                packing::unpack(&stored)
            } else {
                Some(stored.clone())
            };
            let crf = Crf {
                templates: templates.ok_or_else(|| container.malformed())?,
                widths: Widths::new(settings.labels.len()),
                table: table.ok_or_else(|| container.malformed())?,
                packed_table: is_packed.then_some(stored),
                rows: [container.section(2)?, container.section(3)?],
                names: container.section(4)?,
            };
            Self::new(settings, crf)
        };
        Ok((model, parts))
    }

    /// The first section of the file that holds the tagger and `parts`.
    pub fn header(&self, parts: &Parts) -> Header {
        self.settings.clone().with_preparation(Contents {
            preparation: self.settings.preparation.clone(),
            segmentation: parts.analyser.as_ref().map(|(choices, _)| choices.clone()),
            glues: parts.glue.is_some(),
            reorders: parts.reorderer.is_some(),
            encoder: self
                .network()
                .and_then(Network::encoder)
                .map(Encoder::settings),
        })
    }

    /// The oldest format version that can hold the model, so that the most releases can open it.
    fn version(&self, contents: &Contents) -> u32 {
        if contents.preparation.safeguards
            || contents.encoder.is_some()
            || self.crf().is_ok_and(|crf| crf.templates.reads_letters())
            || (contents.segmentation.as_ref()).is_some_and(Segmentation::has_newest_choices)
        {
            return 3;
        }
        let has_new_choices = (contents.segmentation.as_ref())
            .is_some_and(|choices| !choices.rules.is_empty() || choices.protect.is_some());
        let is_packed = self.crf().is_ok_and(|crf| crf.packed_table.is_some());
        1 + u32::from(has_new_choices || is_packed || contents.glues || contents.reorders)
    }

    /// Writes a model file with the tagger alone. The caller commits the output.
    pub fn write(&self, output: &mut Output) -> Result<()> {
        self.write_with_parts(&Parts::default(), output)
    }

    /// Writes a model file. The caller commits the output.
    pub fn write_with_parts(&self, parts: &Parts, output: &mut Output) -> Result<()> {
        let header = self.header(parts);
        let version = self.version(&header.preparation);
        let mut writer = ContainerWriter::new(output, container::Kind { version, ..FILE })?;
        writer.section(&serde_json::to_vec(&header).expect("settings are plain data"))?;
        match &self.weights {
            Weights::Linear(crf) => {
                let table = crf.packed_table.as_ref().unwrap_or(&crf.table);
                [table, &crf.rows[0], &crf.rows[1], &crf.names]
                    .into_iter()
                    .try_for_each(|section| writer.section(section))?
            }
            Weights::Neural(network) => {
                writer.section(&network.to_safetensors())?;
                (network.encoder().iter())
                    .try_for_each(|encoder| writer.section(encoder.stored()))?
            }
        }
        let analyser = parts.analyser.as_ref().map(|(_, file)| file);
        [analyser, parts.glue.as_ref(), parts.reorderer.as_ref()]
            .into_iter()
            .flatten()
            .try_for_each(|section| writer.section(section))?;
        writer.finish()
    }
}

fn read_header(container: &Container) -> Result<Header> {
    #[derive(Deserialize)]
    struct Start {
        kind: String,
    }
    let json = container.section(0)?;
    let Start { kind } = serde_json::from_slice(&json).map_err(|_| container.malformed())?;
    if serde_json::from_value::<Kind>(kind.as_str().into()).is_err() {
        let kind = morphcut_runtime::quote(&kind);
        let cause = format!("this morphcut does not know taggers of the kind {kind}");
        return Err(Error::model(cause, "upgrade morphcut"));
    }
    let settings = serde_json::from_slice(&json).ok().filter(is_sound);
    settings.ok_or_else(|| container.malformed())
}

/// Whether settings read from a file are safe to act on.
fn is_sound(settings: &Header) -> bool {
    let has = |label: Label| settings.labels.iter().any(|name| name == label.name());
    let fits_deletion =
        has(Label::Deleted) && has(Label::Retained) && settings.columns > ROLE_COLUMN;
    // A label with a line's end in it would shift the output.
    let fits_a_row = |label: &String| !label.is_empty() && !label.contains('\n');
    (1..=Widths::MAX_LABELS).contains(&settings.labels.len())
        && settings.labels.iter().all(fits_a_row)
        && settings.columns <= MAX_COLUMNS
        && (settings.kind == Kind::Transformer) == settings.preparation.encoder.is_some()
        && (settings.task != Task::Deletion || fits_deletion)
}
