//! What `inspect` shows of a model with no features or affixes to list: what it is, and is for.

use crate::cli::arguments::{Destination, write_json};
use crate::{Aligner, Reorderer, Result, Segmenter, Source};
use serde_json::{Map, Value};

/// Opens the model, so that a damaged one is found out, and names its kind.
pub fn name(model: &Source, kind: &str, json: bool, destination: &Destination) -> Result<()> {
    let (kind, command, setting) = match kind {
        "aligner" => Aligner::open(model).map(|_| (kind, "align", None))?,
        "reorderer" => {
            let method = format!("{:?}", Reorderer::open(model)?.model.method()).to_lowercase();
            (kind, "reorder", Some(("method", method)))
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
