//! Handing a tagger, and the columns that it reads, to CRF++.

use crate::{Context, Encoding, Result, Source, Tagger};
use morphcut_corpus::columns::{Rows, map_sentences};
use morphcut_features::Expander;
use morphcut_models::crfpp;
use morphcut_runtime::output::Output;

/// Writes CRF++'s text model.
pub(crate) fn export(
    tagger: &Tagger,
    encoding: Option<Encoding>,
    context: &Context,
    output: &mut Output,
) -> Result<()> {
    let mut is_ascii = true;
    crfpp::export(&tagger.model, |text| {
        is_ascii &= text.is_ascii();
        match encoding {
            Some(encoding) => output.write(&encoding.encode(text)?),
            None => output.write(text.as_bytes()),
        }
    })?;
    if !is_ascii && encoding.is_none() {
        context.note("the export is UTF-8, and CRF++ compares bytes; for files in another encoding, give the option `encoding`");
    }
    if tagger.model.crf()?.templates().reads_words() {
        context
            .warn("CRF++ has no macros for words; make its input with the option `export_columns`");
    }
    Ok(())
}

/// Writes a column file with the further columns that the exported model reads.
pub(crate) fn export_columns(tagger: &Tagger, columns: &Source, output: &mut Output) -> Result<()> {
    let visit = |expander: &mut Expander, text: &mut String, rows: Rows<'_>, ended: bool| {
        crfpp::export_columns(&tagger.model, rows, expander, text)?;
        text.extend(ended.then_some('\n'));
        Ok(())
    };
    map_sentences(columns, visit, |text| output.write(text.as_bytes()))
}
