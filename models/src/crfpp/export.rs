//! Writing a model, and the columns that it reads, for CRF++.

use crate::Model;
use morphcut_corpus::Label;
use morphcut_corpus::columns::{ROLE_COLUMN, Rows};
use morphcut_features::{Expander, Task};
use morphcut_runtime::Result;
use morphcut_runtime::output::Output;
use std::fmt::Write;

/// CRF++ cannot fix a stem's label, so a feature of this name outweighs all the others.
const STEM_FEATURE: &str = "Ufixed-role:";
const STEM_WEIGHT: f32 = 1000.0;

/// Writes CRF++'s text model, which `crf_learn -C` turns into its binary one.
pub fn export(model: &Model, output: &mut Output) -> Result<()> {
    let (settings, templates) = (model.settings(), model.crf()?.templates());
    let mut weight_count = 0;
    for_each_feature(model, |_, weights| {
        weight_count += weights.len();
        Ok(())
    })?;
    let mut text = format!(
        "version: 100\ncost-factor: 1\nmaxid: {weight_count}\nxsize: {}\n\n{}\n\n{}",
        settings.columns + templates.word_macros().len(),
        settings.labels.join("\n"),
        templates.for_crfpp(settings.columns),
    );
    if settings.task == Task::Deletion {
        text += &format!("{STEM_FEATURE}%x[0,{ROLE_COLUMN}]\n");
    }
    text.push('\n');
    let mut put = |line: std::fmt::Arguments<'_>| {
        writeln!(text, "{line}").expect("a string takes any text");
        if text.len() < 1 << 16 {
            return Ok(());
        }
        output.write(std::mem::take(&mut text).as_bytes())
    };
    let mut offset = 0;
    for_each_feature(model, |name, weights| {
        offset += weights.len();
        put(format_args!("{} {name}", offset - weights.len()))
    })?;
    put(format_args!(""))?;
    for_each_feature(model, |_, weights| {
        weights
            .iter()
            .try_for_each(|weight| put(format_args!("{weight}")))
    })?;
    output.write(text.as_bytes())
}

/// Each feature with a weight for every label, as CRF++ has them.
fn for_each_feature(
    model: &Model,
    mut visit: impl FnMut(&str, &[f32]) -> Result<()>,
) -> Result<()> {
    let settings = model.settings();
    model
        .crf()?
        .for_each_feature(|name, weights| match weights {
            [difference] if settings.labels.len() == 2 => {
                visit(name, &[-difference / 2.0, difference / 2.0])
            }
            _ => visit(name, weights),
        })?;
    if settings.task != Task::Deletion {
        return Ok(());
    }
    let weight = |label: &String| {
        if label == Label::Retained.name() {
            STEM_WEIGHT
        } else {
            0.0
        }
    };
    let weights: Vec<f32> = settings.labels.iter().map(weight).collect();
    visit(&format!("{STEM_FEATURE}stem"), &weights)
}

/// Appends a sentence with the columns that the exported model reads: CRF++ has no macros for
/// the parts of a word, so each one's value is put in after the model's own columns.
pub fn export_columns(
    model: &Model,
    rows: Rows<'_>,
    expander: &mut Expander,
    out: &mut String,
) -> Result<()> {
    model.check_width(rows)?;
    rows.cleaned(model.settings().task == Task::Deletion, |rows| {
        push_rows(model, rows, expander, out)
    })
}

fn push_rows(
    model: &Model,
    rows: Rows<'_>,
    expander: &mut Expander,
    out: &mut String,
) -> Result<()> {
    let (templates, columns) = (model.crf()?.templates(), model.settings().columns);
    expander.load(templates, rows)?;
    expander.check_words(templates, rows)?;
    let macros = templates.word_macros();
    for row in 0..rows.len() {
        let (own, rest) = rows.row(row).split_at(columns);
        out.push_str(&own.join("\t"));
        for &word_macro in &macros {
            out.push('\t');
            expander.value(templates, word_macro, rows, row, out);
        }
        out.extend(rest.iter().flat_map(|cell| ["\t", cell]));
        out.push('\n');
    }
    Ok(())
}
