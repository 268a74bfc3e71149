//! Keyword arguments, as Python gives them, read by the parser of the flags that they are named
//! after. So an option is declared once, and a keyword has its flag's meaning and conflicts.

use super::arguments::{
    AnalyserTraining, Analysing, Comparing, Decoding, Global, KeepCase, Learning, Reducing,
    Running, Tags,
};
use crate::compare::Plan;
use crate::{
    AlignOptions, AnalyserOptions, Context, Corpus, Error, ReduceOptions, Result, RunOptions,
    SegmentOptions, Source, TrainOptions,
};
use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Arg, Args, Command, FromArgMatches};
use serde_json::{Map, Value};
use std::path::Path;

/// Setting the first of these keywords to false means the second flag.
const OPPOSITES: [(&str, &str); 2] = [("soft", "hard"), ("merge", "no-glue")];
/// JSON has no infinity, so the largest number stands for it.
const INFINITE: f64 = 1e308;
const REMEDY: &str = "`morphcut run --help` describes each option";

/// The keyword arguments of one call. Each method reads them as the options of one step, and
/// refuses any that the step lacks.
pub struct Keywords(pub Map<String, Value>);

/// What every call accepts: its threads, memory, scratch folder and encoding.
pub struct Job(Global);

impl Job {
    /// The number of threads, if the caller chose one.
    pub fn threads(&self) -> Option<usize> {
        self.0.threads.map(usize::from)
    }

    /// A context with the job's budget.
    pub fn context(&self) -> Context {
        self.0.budgeted(Context::default())
    }

    /// A file, to be read in the job's encoding.
    pub fn file(&self, path: &Path) -> Source {
        self.0.source(path)
    }
}

#[derive(Args)]
struct NoFlags {}

#[derive(Args)]
struct TaggerTraining {
    #[command(flatten)]
    tags: Tags,
    #[command(flatten)]
    learning: Learning,
}

impl Keywords {
    /// For a call with no options of its own.
    pub fn job(&self) -> Result<(Job, ())> {
        self.read(|NoFlags {}, _| ())
    }

    /// For `run`. With no corpus named, it is the embedded sample.
    pub fn run(&self) -> Result<(Job, (Corpus, RunOptions))> {
        self.read(|flags: Running, global| (flags.corpus(global), flags.options(global)))
    }

    /// For `compare`.
    pub fn compare(&self) -> Result<(Job, Plan)> {
        self.read(Comparing::plan)
    }

    /// For making a segmenter.
    pub fn segment(&self) -> Result<(Job, SegmentOptions)> {
        self.read(|flags: Analysing, global| flags.options(global).unwrap_or_default())
    }

    /// For training a segmenter.
    pub fn train_analyser(&self) -> Result<(Job, AnalyserOptions)> {
        self.read(|flags: AnalyserTraining, global| flags.options(global))
    }

    /// For training an aligner.
    pub fn train_aligner(&self) -> Result<(Job, AlignOptions)> {
        self.read(|KeepCase { keep_case }, _| AlignOptions {
            keep_case,
            ..AlignOptions::default()
        })
    }

    /// For aligning.
    pub fn align(&self) -> Result<(Job, AlignOptions)> {
        self.read(|flags: Decoding, _| flags.options())
    }

    /// For training a tagger, which keeps no checkpoint when it is not written to a file.
    pub fn train(&self) -> Result<(Job, TrainOptions)> {
        let needs_file = |name: &&str| self.0.contains_key(*name);
        if let Some(name) = ["resume", "checkpoint_every"].into_iter().find(needs_file) {
            let cause = format!("there is no option `{name}` here");
            return Err(Error::options(cause, "only `run` keeps checkpoints"));
        }
        self.read(|flags: TaggerTraining, global| TrainOptions {
            rules: flags.tags.rules(),
            ..flags.learning.options(global, None)
        })
    }

    /// For reducing.
    pub fn reduce(&self) -> Result<(Job, ReduceOptions)> {
        self.read(|flags: Reducing, _| flags.options())
    }

    fn read<Flags: Args, T>(&self, options: impl FnOnce(Flags, &Global) -> T) -> Result<(Job, T)> {
        let command = Command::new("")
            .no_binary_name(true)
            .disable_help_flag(true);
        let command = Global::augment_args(Flags::augment_args(command));
        let mut arguments = Vec::new();
        for (name, value) in &self.0 {
            let long = name.replace('_', "-");
            let is_named = |flag: &&Arg| {
                let aliases = flag.get_all_aliases().unwrap_or_default();
                flag.get_long() == Some(&long) || aliases.contains(&&*long)
            };
            match command.get_arguments().find(is_named) {
                Some(flag) => push_flag(flag, name, value, &mut arguments)?,
                None => return Err(unknown(name, &command)),
            }
        }
        // An item of a list is taken whole, even if it holds a comma.
        let command = command.mut_args(|flag| flag.value_delimiter(None));
        let matches = command.try_get_matches_from(arguments).map_err(refusal)?;
        let global = Global::from_arg_matches(&matches).map_err(refusal)?;
        let options = options(Flags::from_arg_matches(&matches).map_err(refusal)?, &global);
        Ok((Job(global), options))
    }
}

/// Appends the arguments by which the command line would give `value` to `flag`.
fn push_flag(flag: &Arg, name: &str, value: &Value, arguments: &mut Vec<String>) -> Result<()> {
    let long = flag.get_long().unwrap_or_default();
    let takes_values = flag.get_action().takes_values();
    let wrong = || Error::options(format!("the option `{name}` cannot be {value}"), REMEDY);
    let values = match (value, flag.get_value_delimiter()) {
        (Value::Null, _) => Vec::new(),
        (&Value::Bool(is_set), _) if !takes_values => {
            let opposite = OPPOSITES.iter().find(|(keyword, _)| *keyword == long);
            let switch = if is_set {
                Some(long)
            } else {
                opposite.map(|pair| pair.1)
            };
            let switch = switch.map(|switch| format!("--{switch}"));
            arguments.extend(switch.filter(|switch| !arguments.contains(switch)));
            return Ok(());
        }
        _ if !takes_values => return Err(wrong()),
        (Value::String(text), Some(comma)) => text.split(comma).map(Value::from).collect(),
        (Value::Array(items), _) => items.clone(),
        _ => vec![value.clone()],
    };
    for value in values {
        let text = match (&value, value.as_f64()) {
            (Value::String(text), _) => text.clone(),
            (_, Some(number)) if number.abs() >= INFINITE => (number * f64::INFINITY).to_string(),
            // A whole number is written without its point, so that 2e9 can be a count.
            (_, Some(number)) if value.is_f64() => number.to_string(),
            (Value::Number(number), _) => number.to_string(),
            _ => return Err(wrong()),
        };
        arguments.push(format!("--{long}={text}"));
    }
    Ok(())
}

fn unknown(name: &str, command: &Command) -> Error {
    let names = command.get_arguments().filter_map(Arg::get_long);
    let names = names.collect::<Vec<_>>().join(", ").replace('-', "_");
    let refused = command
        .clone()
        .try_get_matches_from([format!("--{}", name.replace('_', "-"))]);
    let near = refused
        .err()
        .and_then(|error| keyword(&error, ContextKind::SuggestedArg));
    let remedy = near.map_or(format!("choose from {names}"), |near| {
        format!("did you mean `{near}`?")
    });
    Error::options(format!("there is no option `{name}`"), remedy)
}

/// The parser's complaint, in the words of keywords.
fn refusal(error: clap::Error) -> Error {
    let name = keyword(&error, ContextKind::InvalidArg).unwrap_or_default();
    let other = keyword(&error, ContextKind::PriorArg).filter(|other| *other != name);
    match (error.kind(), other) {
        (ErrorKind::ArgumentConflict, Some(other)) => Error::options(
            format!("the option `{name}` and the option `{other}` contradict each other"),
            "give one",
        ),
        (ErrorKind::ArgumentConflict, None) => Error::options(
            format!("the option `{name}` has several values"),
            "give one",
        ),
        (ErrorKind::MissingRequiredArgument, _) => Error::options(
            format!("another option needs the option `{name}`, which is missing"),
            "give it, or leave out the other",
        ),
        _ => {
            let choices = error
                .get(ContextKind::ValidValue)
                .map(|all| format!("choose from {all}"));
            let reason = std::error::Error::source(&error).map(ToString::to_string);
            let remedy = reason.or(choices).unwrap_or_else(|| REMEDY.into());
            Error::options(format!("the option `{name}` has a wrong value"), remedy)
        }
    }
}

/// The keyword for the first flag in one part of the parser's complaint, such as `--min-count <N>`.
fn keyword(error: &clap::Error, part: ContextKind) -> Option<String> {
    let text = error.get(part).map(ContextValue::to_string)?;
    let (_, flag) = text.split_once("--")?;
    let name = flag.split([' ', ',', '|', '>']).next()?;
    Some(name.replace('-', "_"))
}
