//! What `inspect` shows of a model with no features or affixes to list: what it is, and is for.

use crate::cli::arguments::{Destination, write_json};
use crate::model_kind::ModelKind;
use crate::{Aligner, Reorderer, Result, Segmenter, Source};
use serde_json::{Map, Value};

/// Opens the model, so that a damaged one is found out, and names its kind.
pub fn name(model: &Source, kind: ModelKind, json: bool, destination: &Destination) -> Result<()> {
    let (kind, command, setting) = match kind {
        ModelKind::Aligner => Aligner::open(model).map(|_| ("aligner", "align", None))?,
        ModelKind::Reorderer => {
            let method = format!("{:?}", Reorderer::open(model)?.model.method()).to_lowercase();
            ("reorderer", "reorder", Some(("method", method)))
        }
        _ => {
            let language = Segmenter::open(model)?.language();
            let setting = language.map(|language| ("language", language.to_string()));
            ("analyser", "segment", setting)
        }
    };
    let rows = [("kind", kind.to_owned()), ("command", command.to_owned())];
    let rows = rows.into_iter().chain(setting);
    destination.write([model], |output| {
        if json {
            let pairs = rows.map(|(name, value)| (name.to_owned(), Value::from(value)));
            return write_json(&pairs.collect::<Map<_, _>>(), output);
        }
        let lines = rows.map(|(name, value)| format!("{name:<12}{value}\n"));
        output.write(lines.collect::<String>().as_bytes())
    })
}
