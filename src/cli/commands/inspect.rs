//! `morphcut inspect`.

mod attributes;
mod discovered;
mod other;
mod rows;
mod tagger;

use crate::cli::arguments::{Destination, Global, write_result};
use crate::internal::Output;
use crate::model_kind::ModelKind;
use crate::tagger::export::{export, export_columns};
use crate::tagger::inspect::describe;
use crate::{Result, Segmenter, Source, Tagger};
use std::path::PathBuf;

/// Show a model's settings, sizes and strongest features, or export it to CRF++
#[derive(clap::Args)]
#[command(after_help = "Example:\n  morphcut inspect tagger.model --export-crfpp model.txt")]
pub struct Inspect {
    /// A tagger, analyser, aligner or reorderer
    #[arg(value_name = "MODEL")]
    model: PathBuf,
    /// How many features to list
    #[arg(long, value_name = "N", default_value_t = 20)]
    top: usize,
    /// Print the description as JSON
    #[arg(long)]
    json: bool,
    /// Write CRF++'s text model to this file, for `crf_learn -C`; --encoding applies to it
    #[arg(long, value_name = "OUT", conflicts_with_all = ["json", "export_columns", "output"])]
    export_crfpp: Option<PathBuf>,
    /// Print this column file with the further columns that the exported model reads
    #[arg(long, value_name = "FILE", conflicts_with = "json")]
    export_columns: Option<PathBuf>,
    #[command(flatten)]
    output: Destination,
}

impl Inspect {
    pub fn execute(self, global: &Global, context: &crate::Context) -> Result<()> {
        let source = global.source(&self.model).rereadable(&context.budget)?;
        let exports = self.export_crfpp.is_some() || self.export_columns.is_some();
        match ModelKind::of(&source)? {
            _ if exports => {}
            ModelKind::Tagger => {}
            ModelKind::AttributeTagger => {
                return attributes::list(&source, self.top, self.json, &self.output);
            }
            kind => {
                let describe = |output: &mut Output| self.describe_other(&source, kind, output);
                return self.output.write([&source], describe);
            }
        }
        let tagger = Tagger::open(&source)?;
        if let Some(path) = &self.export_crfpp {
            let mut output = Output::create(path, [&source])?;
            export(&tagger, global.encoding, context, &mut output)?;
            return output.commit();
        }
        let columns = self.export_columns.as_ref().map(|path| global.source(path));
        let inputs = [&source].into_iter().chain(&columns);
        self.output.write(inputs, |output| {
            if let Some(columns) = &columns {
                return export_columns(&tagger, columns, output);
            }
            let description = describe(&tagger, self.top)?;
            write_result(
                self.json,
                &description,
                &tagger::table(&description),
                output,
            )
        })
    }

    /// Describes a model that is no tagger.
    fn describe_other(&self, model: &Source, kind: ModelKind, output: &mut Output) -> Result<()> {
        if kind == ModelKind::Segmenter
            && let Some(found) = Segmenter::open(model)?.0.discovered()
        {
            return discovered::list(found, self.top, self.json, output);
        }
        other::name(model, kind, self.json, output)
    }
}
