//! A tagger's model file.
//!
//! Its sections are the settings as JSON, the weights, and any of: the analyser's own file, the
//! table of affixes to glue, and the reorderer's own file.
//! A CRF's weights are its key table, node rows, edge rows and features' names. A BiLSTM's are one
//! safetensors file.

use crate::crf::Crf;
use crate::model::{Model, Weights};
use crate::neural::Network;
use crate::{Kind, Settings, crfpp, packing};
use morphcut_corpus::Label;
use morphcut_corpus::columns::{MAX_COLUMNS, ROLE_COLUMN};
use morphcut_features::{Task, Templates, Widths};
use morphcut_runtime::container::{self, Container, ContainerWriter};
use morphcut_runtime::output::Output;
use morphcut_runtime::{Budget, Error, Result, Source};

const FILE: container::Kind = container::Kind {
    name: "tagger",
    version: 2,
};

impl Model {
    /// Opens a model file: ours, or CRF++'s text model.
    pub fn open(source: &Source) -> Result<Self> {
        let source = &source.rereadable(&Budget::default())?;
        if Container::kind_of(source)?.is_none() && crfpp::recognises(source)? {
            return crfpp::import(source);
        }
        let container = Container::open(source, FILE)?;
        let settings = read_settings(&container).map_err(|error| error.in_file(source.name()))?;
        let preparation = &settings.preparation;
        let carries = [
            preparation.segmentation.is_some(),
            preparation.glues,
            preparation.reorders,
        ];
        let templates = Templates::read(&Source::memory("", &settings.templates)).ok();
        let templates = templates.filter(|t| t.check_columns(settings.columns, "").is_ok());
        let (model, sections) = if settings.kind == Kind::Bilstm {
            let network = Network::from_safetensors(&container.section(1)?, &settings, templates);
            let network = network.ok_or_else(|| container.malformed())?;
            (Self::neural(settings, network), 2)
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
            (Self::new(settings, crf), 5)
        };
        let mut rest = (sections..).map(|index| container.section(index));
        let [analyser, glue, reorderer] =
            carries.map(|is_there| is_there.then(|| rest.next()).flatten().transpose());
        let analyser = analyser?;
        let glue = glue?;
        let reorderer = reorderer?;
        if !analyser
            .iter()
            .chain(&reorderer)
            .all(|bytes| container::is_bare(bytes))
        {
            return Err(container.malformed());
        }
        Ok(Self {
            analyser,
            glue,
            reorderer,
            ..model
        })
    }

    /// The oldest format version that can hold it, so that the most releases can open it.
    fn version(&self) -> u32 {
        let segmentation = self.settings.preparation.segmentation.as_ref();
        let splits_anew =
            segmentation.is_some_and(|own| !own.rules.is_empty() || own.protect.is_some());
        let is_packed = self.crf().is_ok_and(|crf| crf.packed_table.is_some());
        1 + u32::from(splits_anew || is_packed || self.glue.is_some() || self.reorderer.is_some())
    }

    /// Writes the model file. The caller commits the output.
    pub fn write(&self, output: &mut Output) -> Result<()> {
        let settings = serde_json::to_vec(&self.settings).expect("settings are plain data");
        let mut writer = ContainerWriter::new(
            output,
            container::Kind {
                version: self.version(),
                ..FILE
            },
        )?;
        writer.section(&settings)?;
        match &self.weights {
            Weights::Linear(crf) => {
                let table = crf.packed_table.as_ref().unwrap_or(&crf.table);
                [table, &crf.rows[0], &crf.rows[1], &crf.names]
                    .into_iter()
                    .try_for_each(|section| writer.section(section))?
            }
            Weights::Neural(network) => writer.section(&network.to_safetensors())?,
        }
        [&self.analyser, &self.glue, &self.reorderer]
            .into_iter()
            .flatten()
            .try_for_each(|section| writer.section(section))?;
        writer.finish()
    }
}

fn read_settings(container: &Container) -> Result<Settings> {
    #[derive(serde::Deserialize)]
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
fn is_sound(settings: &Settings) -> bool {
    let has = |label: Label| settings.labels.iter().any(|name| name == label.name());
    let fits_deletion =
        has(Label::Deleted) && has(Label::Retained) && settings.columns > ROLE_COLUMN;
    // A label with a line's end in it would shift the output.
    let fits_a_row = |label: &String| !label.is_empty() && !label.contains('\n');
    (1..=Widths::MAX_LABELS).contains(&settings.labels.len())
        && settings.labels.iter().all(fits_a_row)
        && settings.columns <= MAX_COLUMNS
        && (settings.task != Task::Deletion || fits_deletion)
}
