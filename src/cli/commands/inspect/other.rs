//! What `inspect` shows of a model with no features or affixes to list: what it is, and is for.

use super::rows::push_row;
use crate::cli::arguments::write_result;
use crate::internal::Output;
use crate::model_kind::ModelKind;
use crate::{Aligner, Reorderer, Result, Segmenter, Source};
use serde_json::Map;

/// Opens the model, so that a damaged one is found out, and names its kind.
pub fn name(model: &Source, kind: ModelKind, json: bool, output: &mut Output) -> Result<()> {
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
    let mut text = String::new();
    let mut fields = Map::new();
    for (name, value) in rows.into_iter().chain(setting) {
        push_row(&mut text, name, &value);
        fields.insert(name.to_owned(), value.into());
    }
    write_result(json, &fields, &text, output)
}
