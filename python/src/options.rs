//! Keyword arguments, which have the names of the flags, as the library's options.

use crate::errors::exception;
use morphcut::{
    AlignOptions, AnalyserOptions, AttributeOptions, Context, Corpus, Encoding, Error, Kind,
    ReduceOptions, Result, RunOptions, SegmentOptions, Source, StemRules, Task, TrainOptions,
};
use pyo3::PyResult;
use serde::Deserialize;
use std::path::PathBuf;
use std::str::FromStr;

/// JSON has no infinity, so Python sends its largest number.
const ENDLESS: f64 = 1e308;

/// Every option of every call. The Python side allows each call only its own.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Options {
    pub threads: Option<usize>,
    memory: Option<u64>,
    tmp_dir: Option<PathBuf>,
    encoding: Option<String>,
    seed: Option<u64>,

    source: Option<PathBuf>,
    target: Option<PathBuf>,
    corpus: Option<PathBuf>,
    source_field: Option<String>,
    target_field: Option<String>,
    links: Vec<PathBuf>,
    swap_links: bool,
    links_from_one: bool,
    format: Option<String>,
    stem_tags: Vec<String>,
    case_tags: Vec<String>,

    lang: Option<String>,
    analyser: Option<PathBuf>,
    scheme: Option<String>,
    verb_agreement: bool,
    fold: bool,
    protect: Vec<String>,
    lexicon: Vec<PathBuf>,
    raw: Vec<PathBuf>,

    links_for: Option<String>,
    viterbi: bool,
    keep_case: bool,
    hard: bool,
    soft: bool,
    merge: bool,

    out: Option<PathBuf>,
    apply: Vec<PathBuf>,
    threshold: Option<f32>,
    keep: Vec<String>,
    match_length: bool,
    escape_moses: bool,
    no_deletion: bool,
    no_merge: bool,
    reorder: bool,
    no_reorder: bool,
    explain: bool,

    kind: Option<Kind>,
    task: Option<Task>,
    template: Option<PathBuf>,
    dev: Option<PathBuf>,
    init: Option<PathBuf>,
    resume: bool,
    variance: Option<f64>,
    l1: f64,
    min_count: Option<u32>,
    no_prune: bool,
    max_iterations: Option<u32>,
    tolerance: Option<f64>,
    hidden: Option<usize>,
    dropout: Option<f32>,
    learning_rate: Option<f32>,
    batch_size: Option<usize>,
    patience: Option<u32>,
    no_direct_features: bool,

    c1: Option<f64>,
    c2: Option<f64>,
    min_freq: Option<f64>,
    all_possible_states: bool,
    all_possible_transitions: bool,
}

fn parsed<T: FromStr<Err = Error>>(name: &Option<String>) -> Result<Option<T>> {
    name.as_deref().map(str::parse).transpose()
}

fn set<T>(option: &mut T, given: Option<T>) {
    given.into_iter().for_each(|value| *option = value);
}

fn unbounded(value: f64) -> f64 {
    if value.abs() >= ENDLESS {
        value * f64::INFINITY
    } else {
        value
    }
}

impl Options {
    pub fn parse(json: &str) -> PyResult<Self> {
        let all: serde_json::Map<_, _> = serde_json::from_str(json).unwrap_or_default();
        serde_json::from_str(json).map_err(|error| {
            // Each is tried alone, to find the one to name.
            let is_wrong = |(name, value): &(&String, _)| {
                serde_json::from_value::<Self>(serde_json::json!({*name: value})).is_err()
            };
            let name = all.iter().find(is_wrong).map_or("", |(name, _)| name);
            let why = error.to_string();
            let cause = format!(
                "the option `{name}` has a wrong value: {}",
                why.split(" at line").next().unwrap_or_default()
            );
            exception(
                "OptionsError",
                &cause,
                "`morphcut run --help` describes each option",
                (None, None),
            )
        })
    }

    pub fn context(&self) -> PyResult<Context> {
        let mut context = Context::default();
        set(&mut context.budget.memory, self.memory);
        set(&mut context.budget.tmp_dir, self.tmp_dir.clone());
        Ok(context)
    }

    pub fn file(&self, path: &PathBuf) -> Result<Source> {
        Ok(parsed::<Encoding>(&self.encoding)?
            .into_iter()
            .fold(Source::file(path), Source::encoding))
    }

    pub fn files<'a>(&self, paths: impl IntoIterator<Item = &'a PathBuf>) -> Result<Vec<Source>> {
        paths.into_iter().map(|path| self.file(path)).collect()
    }

    fn rules(&self) -> StemRules {
        let mut rules = StemRules::default();
        (rules.stem_tags, rules.case_tags) = (self.stem_tags.clone(), self.case_tags.clone());
        rules
    }

    pub fn segment(&self) -> Result<SegmentOptions> {
        let mut own = SegmentOptions::default();
        (own.language, own.analyser) = (parsed(&self.lang)?, self.files(&self.analyser)?.pop());
        (own.scheme, own.verb_agreement, own.fold) =
            (self.scheme.clone(), self.verb_agreement, self.fold);
        (own.protect, own.lexicon) = (self.protect.clone(), self.files(&self.lexicon)?);
        Ok(own)
    }

    pub fn analyser(&self) -> Result<AnalyserOptions> {
        let mut own = AnalyserOptions::default();
        (own.language, own.raw, own.rules) = (
            parsed(&self.lang).unwrap_or(None),
            self.files(&self.raw)?,
            self.rules(),
        );
        Ok(own)
    }

    pub fn corpus(&self) -> Result<Corpus> {
        let mut own = match (&self.corpus, &self.source, &self.target) {
            (Some(file), ..) => {
                let fields = [&self.source_field, &self.target_field].map(Option::as_deref);
                Corpus::published(self.file(file)?, fields[0], fields[1])
            }
            (None, Some(source), Some(target)) => {
                Corpus::new(self.file(source)?, self.file(target)?)
            }
            _ => Corpus::sample(),
        };
        let splits = self.lang.is_some()
            || self.analyser.is_some()
            || self.scheme.is_some()
            || self.verb_agreement
            || self.fold;
        if splits || !self.protect.is_empty() || !self.lexicon.is_empty() {
            own.raw = Some(self.segment()?);
        }
        (own.links, own.swap_links, own.links_from_one) = (
            self.files(&self.links)?,
            self.swap_links,
            self.links_from_one,
        );
        (own.format, own.rules) = (parsed(&self.format)?, self.rules());
        Ok(own)
    }

    pub fn align(&self) -> Result<AlignOptions> {
        let mut own = AlignOptions::default();
        set(&mut own.links_for, parsed(&self.links_for)?);
        (own.viterbi, own.keep_case) = (self.viterbi, self.keep_case);
        Ok(own)
    }

    pub fn train(&self) -> Result<TrainOptions> {
        let mut own = TrainOptions::default();
        (own.template, own.dev, own.init) = (
            self.files(&self.template)?.pop(),
            self.files(&self.dev)?.pop(),
            self.files(&self.init)?.pop(),
        );
        (own.task, own.variance, own.l1, own.tolerance) = (
            self.task,
            self.variance.map(unbounded),
            self.l1,
            self.tolerance,
        );
        (own.resume, own.rules, own.neural.direct_features) =
            (self.resume, self.rules(), !self.no_direct_features);
        own.no_prune = self.no_prune;
        set(&mut own.kind, self.kind);
        set(&mut own.seed, self.seed);
        set(&mut own.min_count, self.min_count);
        set(&mut own.max_iterations, self.max_iterations);
        set(&mut own.neural.hidden, self.hidden);
        set(&mut own.neural.dropout, self.dropout);
        set(&mut own.neural.learning_rate, self.learning_rate);
        set(&mut own.neural.batch_size, self.batch_size);
        set(&mut own.neural.patience, self.patience);
        Ok(own)
    }

    pub fn run(&self) -> Result<RunOptions> {
        let mut own = RunOptions::default();
        set(&mut own.out, self.out.clone());
        set(&mut own.seed, self.seed);
        set(&mut own.label.links_for, parsed(&self.links_for)?);
        (own.apply, own.train) = (self.files(&self.apply)?, self.train()?);
        own.train.checkpoint = Some(own.out.join("tagger.model.checkpoint"));
        (own.label.soft, own.label.merge) = (self.soft || !self.hard, self.merge);
        (own.deletion, own.merge, own.reorder) = (!self.no_deletion, !self.no_merge, self.reorder);
        (own.threshold, own.keep) = (self.threshold, self.keep.clone());
        (own.match_length, own.escape_moses) = (self.match_length, self.escape_moses);
        Ok(own)
    }

    pub fn reduce(&self) -> Result<ReduceOptions> {
        let mut own = ReduceOptions::default();
        (own.threshold, own.keep, own.format) =
            (self.threshold, self.keep.clone(), parsed(&self.format)?);
        (own.explain, own.escape_moses, own.no_reorder) =
            (self.explain, self.escape_moses, self.no_reorder);
        Ok(own)
    }

    pub fn attributes(&self) -> AttributeOptions {
        let mut own = AttributeOptions::default();
        set(&mut own.kind, self.kind);
        set(&mut own.c1, self.c1);
        set(&mut own.c2, self.c2);
        set(&mut own.min_freq, self.min_freq.map(unbounded));
        set(&mut own.tolerance, self.tolerance);
        (own.all_possible_states, own.all_possible_transitions) =
            (self.all_possible_states, self.all_possible_transitions);
        own.max_iterations = self.max_iterations;
        own
    }
}
