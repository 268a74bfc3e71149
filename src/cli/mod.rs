//! The command line: the only code that prints or exits.

mod arguments;
mod commands;
mod console;
mod flags;
mod keywords;
mod percent;
mod summary;

use crate::internal::{discard_unfinished, hangup};
use crate::{Context, Error, ErrorKind, Result};
use arguments::Global;
use clap::{CommandFactory, Parser};
use commands::Command;
use console::Console;
pub use keywords::{Job, Keywords};
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::Ordering;

/// What a shell reports for a program that Ctrl-C ended.
const INTERRUPTED: u8 = 130;
const WRONG_USAGE: u8 = 2;

/// Prepares Arabic and Persian text for machine translation
///
/// It splits words into morphemes, aligns them with English, learns which affixes have no English
/// counterpart in which context, and deletes those. `run` does all that, and each step is also a
/// command. With no files, `morphcut run` works on an embedded sample.
///
/// A FILE may be compressed, and - is standard input. The exit status is 0 when done, 1 for bad
/// input or a failure, 2 for wrong usage, and 130 after Ctrl-C.
#[derive(Parser)]
#[command(name = "morphcut", version, max_term_width = 100)]
#[command(
    after_help = "Example:\n  morphcut run --lang ar --source train.ar --target train.en \\\n      --apply test.ar --out out"
)]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    global: Global,
}

/// Runs the command that the program's arguments give.
pub fn main() -> ExitCode {
    run(std::env::args_os().collect()).into()
}

/// Runs the command that `arguments` give after the program's name, and returns its exit status.
pub fn run(arguments: Vec<std::ffi::OsString>) -> u8 {
    let CommandLine {
        command,
        mut global,
    } = CommandLine::parse_from(arguments);
    let run = match &command {
        Command::Run(run) => Some(run.verbose),
        _ => None,
    };
    let console = Arc::new(Console::new(global.quiet, run.unwrap_or(true)));
    let listener = console.clone();
    let context = global.budgeted(Context::default().on_event(move |event| listener.show(event)));
    global.context = Some(context.clone());
    hangup::keeping_ignored(|| handle_signals(&context, console.clone()));
    let result = on_pool(global.threads, || {
        context.job(|context| command.execute(CommandLine::command, &global, context))
    });
    console.clear_bar();
    if run.is_some() && result.is_ok() {
        console.show_times();
    }
    match result {
        Ok(()) if context.is_interrupted() => INTERRUPTED,
        Ok(()) => 0,
        Err(error) if error.kind() == ErrorKind::ClosedPipe => 0,
        Err(error) => {
            console.print(&format!("error: {error}\nhelp: {}", error.remedy()));
            if error.kind() == ErrorKind::Options {
                WRONG_USAGE
            } else {
                1
            }
        }
    }
}

/// Runs the whole command inside the pool, so that no parallel pass has to wake it from outside.
fn on_pool(threads: Option<u16>, job: impl FnOnce() -> Result<()> + Send) -> Result<()> {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads.map_or(0, usize::from))
        .build();
    let failed = |error| {
        let cause = format!("cannot start threads: {error}");
        Error::new(ErrorKind::Io, cause, "give fewer --threads")
    };
    pool.map_err(failed)?.install(job)
}

/// The first Ctrl-C during training keeps the model so far. Any other ends the program cleanly.
fn handle_signals(context: &Context, console: Arc<Console>) {
    let interrupt = context.interrupt.clone();
    // Without a handler the program still works, and only leaves a draft behind on Ctrl-C.
    let _ = ctrlc::set_handler(move || {
        if console.is_training() && !interrupt.swap(true, Ordering::Relaxed) {
            console.print("keeping the model so far; press Ctrl-C again to give it up");
        } else {
            console.clear_bar();
            discard_unfinished(|| std::process::exit(INTERRUPTED.into()));
        }
    });
}
