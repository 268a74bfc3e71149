//! Writing a model, and the columns that it reads, for CRF++.

use crate::Model;
use crate::model::check_width;
use morphcut_corpus::Label;
use morphcut_corpus::columns::{ROLE_COLUMN, Rows};
use morphcut_features::{Expander, Task, Templates};
use morphcut_runtime::{Error, Result, quote};
use std::fmt::Write;

/// CRF++ cannot fix a stem's label, so a feature of this name outweighs all the others.
const STEM_FEATURE: &str = "Ufixed-role:";
const STEM_WEIGHT: f32 = 1000.0;
/// CRF++ looks no further than so many rows.
const REACH: usize = 8;

/// Writes CRF++'s text model, which `crf_learn -C` turns into its binary one.
pub fn export(model: &Model, mut write: impl FnMut(&str) -> Result<()>) -> Result<()> {
    let settings = model.settings();
    let templates = exportable_templates(model)?;
    if templates.row_reach() > REACH {
        let cause = format!(
            "a template looks {} rows away, and CRF++ reaches only {REACH}",
            templates.row_reach()
        );
        return Err(Error::model(
            cause,
            "train with nearer rows, or apply the model with `morphcut tag`",
        ));
    }
    templates
        .text()
        .lines()
        .chain(settings.labels.iter().map(String::as_str))
        .try_for_each(check_unbroken)?;
    let mut weight_count = 0;
    for_each_feature(model, |name, weights| {
        check_unbroken(name)?;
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
        write(&std::mem::take(&mut text))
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
    write(&text)
}

fn exportable_templates(model: &Model) -> Result<&Templates> {
    let templates = model.crf()?.templates();
    if !templates.reads_letters() {
        return Ok(templates);
    }
    Err(Error::model(
        "the model's features read the letters of a cell, as the built-in plain ones do, and CRF++ has no macros for that",
        "train with the option `template` and only %x macros, or apply the model with `morphcut tag`",
    ))
}

fn check_unbroken(text: &str) -> Result<()> {
    if !text.contains([' ', '\t']) {
        return Ok(());
    }
    let remedy =
        "train without white space in templates and cells; a comment needs a line of its own";
    Err(Error::model(
        format!("CRF++ would cut {} at its white space", quote(text)),
        remedy,
    ))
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
    check_width(rows, model.settings().columns)?;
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
    let templates = exportable_templates(model)?;
    let columns = model.settings().columns;
    expander.load(templates, rows)?;
    expander.check_words(templates, rows)?;
    let macros = templates.word_macros();
    for row in 0..rows.len() {
        let (cells, rest) = rows.row(row).split_at(columns);
        out.push_str(&cells.join("\t"));
        for &(track, offset) in &macros {
            out.push('\t');
            expander.value(templates, track, offset, rows, row, out);
        }
        out.extend(rest.iter().flat_map(|cell| ["\t", cell]));
        out.push('\n');
    }
    Ok(())
}
