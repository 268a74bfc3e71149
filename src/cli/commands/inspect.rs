//! `morphcut inspect`.

mod attributes;
mod discovered;
mod other;
mod tagger;

use crate::cli::arguments::{Destination, Global, write_json};
use crate::internal::Output;
use crate::model_kind::ModelKind;
use crate::tagger::export::{export, export_columns};
use crate::tagger::inspect::describe;
use crate::{Result, Segmenter, Tagger};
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
            kind @ (ModelKind::Aligner | ModelKind::Reorderer) => {
                return other::name(&source, kind, self.json, &self.output);
            }
            ModelKind::Segmenter => {
                return match Segmenter::open(&source)?.0.discovered() {
                    Some(found) => {
                        discovered::list((&source, found), self.top, self.json, &self.output)
                    }
                    _ => other::name(&source, ModelKind::Segmenter, self.json, &self.output),
                };
            }
            ModelKind::AttributeTagger => {
                return attributes::list(&source, self.top, self.json, &self.output);
            }
            ModelKind::Tagger => {}
        }
        let tagger = Tagger::open(&source)?;
        if let Some(path) = &self.export_crfpp {
            let mut output = Output::create(path, [&source])?;
            export(&tagger, global.encoding, context, &mut output)?;
            return output.commit();
        }
        let columns = self.export_columns.as_ref().map(|path| global.source(path));
        self.output
            .write([&source].into_iter().chain(&columns), |output| {
                if let Some(columns) = &columns {
                    return export_columns(&tagger, columns, output);
                }
                let description = describe(&tagger, self.top)?;
                if self.json {
                    write_json(&description, output)
                } else {
                    output.write(tagger::table(&description).as_bytes())
                }
            })
    }
}
