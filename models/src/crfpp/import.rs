//! Reading a CRF++ text model.

use crate::crf::CrfBuilder;
use crate::{Model, Preparation, Settings};
use morphcut_corpus::columns::MAX_COLUMNS;
use morphcut_features::{FeatureKey, Order, Task, Templates, Widths};
use morphcut_runtime::{Error, Result, Source, container, quote};
use std::io::Read;

const REMEDY: &str = "give the whole .txt file that `crf_learn -t` wrote";

/// Whether `source` is a text model. A binary one is an error that says what to do.
pub(crate) fn recognises(source: &Source) -> Result<bool> {
    let mut start = Vec::new();
    let read = source.decompressed()?.take(4).read_to_end(&mut start);
    read.map_err(|error| Error::reading(source.name(), &error))?;
    if start == 100u32.to_le_bytes() {
        let remedy = "give the .txt file that `crf_learn -t` writes beside it";
        return Err(Error::model("this is a binary CRF++ model", remedy).in_file(source.name()));
    }
    let first = source.lines()?.take(1);
    Ok(first.is_ok_and(|line| line.text().starts_with("version:")))
}

#[derive(Default)]
struct Blocks {
    current: usize,
    cost_factor: Option<f64>,
    weight_count: Option<usize>,
    columns: Option<usize>,
    labels: Vec<String>,
    /// The templates, on the lines that they have in the file.
    templates: String,
    offsets: Vec<usize>,
    names: String,
    weights: Vec<f32>,
}

impl Blocks {
    fn read(&mut self, line: &str) -> Option<()> {
        if self.current <= 2 {
            self.templates
                .extend([if self.current == 2 { line } else { "" }, "\n"]);
        }
        match self.current {
            _ if line.is_empty() => self.current += 1,
            0 => match line.split_once(": ")? {
                ("cost-factor", value) => self.cost_factor = Some(value.parse().ok()?),
                ("maxid", value) => self.weight_count = Some(value.parse().ok()?),
                ("xsize", value) => {
                    self.columns = Some(value.parse().ok().filter(|&n| n <= MAX_COLUMNS)?)
                }
                _ => {}
            },
            1 if self.labels.len() < Widths::MAX_LABELS => self.labels.push(line.to_owned()),
            2 => {}
            3 => {
                let (offset, name) = line.split_once(' ')?;
                self.offsets.push(offset.parse().ok()?);
                self.names.extend([name, "\n"]);
            }
            4 => {
                let weight = (line.parse::<f64>().ok()? * self.cost_factor?) as f32;
                self.weights.push(weight.is_finite().then_some(weight)?);
            }
            _ => return None,
        }
        Some(())
    }
}

pub(crate) fn import(source: &Source) -> Result<Model> {
    let mut blocks = Blocks::default();
    let allowance = container::allowance(source.stored_bytes());
    let mut reader = source.lines()?;
    let mut last_line = 0;
    let mut unpacked = 0;
    while let Some(lines) = reader.next_lines()? {
        unpacked += lines.text().len() as u64;
        if unpacked > allowance {
            return Err(container::swollen(source));
        }
        for (index, line) in lines.iter().enumerate() {
            last_line += 1;
            blocks
                .read(line.trim_end_matches([' ', '\t']))
                .ok_or_else(|| {
                    let cause = format!("{} does not belong here in a CRF++ model", quote(line));
                    lines.locate(index, Error::model(cause, REMEDY))
                })?;
        }
    }
    let fault = |cause: String| Error::model(cause, REMEDY).at(source.name(), last_line);
    let (Some(columns), Some(expected), false) = (
        blocks.columns,
        blocks.weight_count,
        blocks.labels.is_empty(),
    ) else {
        return Err(fault(
            "the CRF++ model is truncated: its header or labels are missing".into(),
        ));
    };
    if blocks.weights.len() != expected {
        let found = blocks.weights.len();
        return Err(fault(format!(
            "the CRF++ model is truncated: it has {found} of {expected} weights"
        )));
    }
    let templates = Templates::read(&Source::memory(source.name(), &blocks.templates))?;
    templates.check_columns(columns, "the model")?;

    let labels = blocks.labels.len();
    let mut builder = CrfBuilder::new(labels, blocks.offsets.len());
    let mut unclaimed = expected;
    for (&offset, name) in blocks.offsets.iter().zip(blocks.names.split('\n')) {
        let order = FeatureKey::of(name).order();
        let width = if order == Order::Node {
            labels
        } else {
            labels * labels
        };
        // Features that shared weights could make a small file fill the memory.
        let row = blocks
            .weights
            .get(offset..)
            .and_then(|rest| rest.get(..width));
        let row = row.filter(|_| width <= unclaimed);
        match (
            order,
            row.ok_or_else(|| fault(format!("feature {} has no weights", quote(name))))?,
        ) {
            (Order::Node, [first, second]) => builder.add_feature(name, &[second - first]),
            (_, row) => builder.add_feature(name, row),
        }
        unclaimed -= width;
    }
    let settings = Settings {
        kind: crate::Kind::Crf,
        task: Task::Plain,
        labels: blocks.labels,
        columns,
        templates: templates.text().to_owned(),
        features: builder.features(),
        preparation: Preparation::default(),
        training: None,
    };
    Ok(Model::new(settings, builder.finish(templates)))
}
