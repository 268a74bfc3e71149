//! Showing events on standard error: bars on a terminal, and a few plain lines elsewhere.

use super::flags::with_flags;
use super::percent::points;
use crate::Event;
use crate::internal::{harmless, lock, with_commas};
use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use std::io::{IsTerminal, Write};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// A step that is over sooner shows nothing.
const BAR_AFTER: Duration = Duration::from_millis(300);
const TRAINING: &str = "training the tagger";
const LINE_EVERY: Duration = Duration::from_secs(30);

pub(super) struct Console {
    quiet: bool,
    /// Whether each iteration gets a line.
    verbose: bool,
    times: Mutex<Times>,
    terminal: bool,
    training: AtomicBool,
    step: Mutex<Option<Step>>,
}

/// What each step has taken. The time between two events belongs to the later one's step.
struct Times {
    steps: Vec<(String, Duration)>,
    last_event: Instant,
    /// The last iteration's number and score on dev.
    iteration: (u32, Option<f64>),
}

struct Step {
    started: Instant,
    name: String,
    last_shown: Instant,
    bar: Option<ProgressBar>,
}

/// A step's bar goes when the step does.
impl Drop for Step {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}

impl Console {
    pub fn new(quiet: bool, verbose: bool) -> Self {
        Self {
            quiet,
            verbose,
            times: Mutex::new(Times {
                steps: Vec::new(),
                last_event: Instant::now(),
                iteration: (0, None),
            }),
            terminal: std::io::stderr().is_terminal(),
            training: AtomicBool::new(false),
            step: Mutex::new(None),
        }
    }

    pub fn is_training(&self) -> bool {
        self.training.load(Ordering::Relaxed)
    }

    pub fn show(&self, event: Event<'_>) {
        if matches!(event, Event::Iteration { .. } | Event::Stopped(_)) {
            self.training
                .store(matches!(event, Event::Iteration { .. }), Ordering::Relaxed);
        }
        self.time(event);
        match event {
            Event::Warning(text) => self.print(&format!("warning: {text}")),
            Event::Choice(text) => self.print(text),
            _ if self.quiet => {}
            Event::Details(_) => {}
            Event::Note(text) => self.print(text),
            Event::Progress { step, done, total } => self.advance(step, done, total),
            Event::Iteration { number, .. } if !self.verbose => {
                self.advance(TRAINING, number.into(), None)
            }
            Event::Iteration {
                number,
                objective,
                gradient_norm,
                seconds,
                dev_accuracy,
            } => {
                let dev = dev_score("  ", dev_accuracy);
                let norm = gradient_norm
                    .map_or(String::new(), |norm| format!("  gradient norm {norm:.3e}"));
                self.print(&format!(
                    "iteration {number:>3}  objective {objective:.3}{norm}  {seconds:.3} s{dev}"
                ));
            }
            Event::Stopped(stop) => {
                let (number, dev) = lock(&self.times).iteration;
                let mut line = format!("training stopped, {stop}");
                if !self.verbose {
                    line += &format!(" (after {number} iterations{})", dev_score(", ", dev));
                }
                self.print(&line);
            }
        }
    }

    fn time(&self, event: Event<'_>) {
        let mut times = lock(&self.times);
        let name = match event {
            Event::Progress { step, .. } => step,
            Event::Iteration {
                number,
                dev_accuracy,
                ..
            } => {
                times.iteration = (number, dev_accuracy);
                TRAINING
            }
            Event::Stopped(_) => TRAINING,
            _ => return,
        };
        let taken = std::mem::replace(&mut times.last_event, Instant::now()).elapsed();
        match times.steps.iter_mut().find(|step| step.0 == name) {
            Some(step) => step.1 += taken,
            None => times.steps.push((name.to_owned(), taken)),
        }
    }

    /// Lists what each step took.
    pub fn show_times(&self) {
        let mut times = lock(&self.times);
        let rest = times.last_event.elapsed();
        times.steps.push(("reporting".into(), rest));
        let total = ("in all".into(), times.steps.iter().map(|step| step.1).sum());
        let mut text = "\ntime taken".to_owned();
        for (name, taken) in times.steps.iter().chain([&total]) {
            text += &format!("\n  {name:<24}{:>9.1} s", taken.as_secs_f64());
        }
        if !self.quiet {
            self.print(&text);
        }
    }

    pub fn print(&self, text: &str) {
        self.clear_bar();
        // With standard error closed there is nobody to tell.
        let _ = std::io::stderr().write_all((harmless(&with_flags(text)) + "\n").as_bytes());
    }

    pub fn clear_bar(&self) {
        lock(&self.step).take();
    }

    fn advance(&self, name: &str, done: u64, total: Option<u64>) {
        let mut current = lock(&self.step);
        current.take_if(|step| step.name != name);
        let step = current.get_or_insert_with(|| Step {
            name: name.to_owned(),
            started: Instant::now(),
            last_shown: Instant::now(),
            bar: None,
        });
        if self.terminal && step.last_shown.elapsed() > BAR_AFTER {
            step.bar
                .get_or_insert_with(|| bar(name, total))
                .set_position(done);
        } else if step.last_shown.elapsed() > LINE_EVERY {
            step.last_shown = Instant::now();
            let taken = step.started.elapsed();
            drop(current);
            let (count, unit) = (with_commas(done), unit(name));
            let line = match total {
                Some(total) => {
                    let to_do = total.saturating_sub(done) as f64 / done.max(1) as f64;
                    let left = HumanDuration(taken.mul_f64(to_do));
                    format!(
                        "{count} of {} {unit}, about {left} left",
                        with_commas(total)
                    )
                }
                None => format!("{count} {unit}"),
            };
            let _ = writeln!(std::io::stderr(), "{name}: {line}");
        }
    }
}

/// The score on the dev file after a `separator`, or nothing if there is no such file.
fn dev_score(separator: &str, accuracy: Option<f64>) -> String {
    let score = |share| format!("{separator}dev accuracy {}", points(share));
    accuracy.map(score).unwrap_or_default()
}

fn bar(name: &str, total: Option<u64>) -> ProgressBar {
    let template = match total {
        Some(_) => "{msg} {wide_bar} {percent}%, {eta} left",
        None => "{msg} {spinner} {human_pos} {prefix}, {elapsed}",
    };
    let bar = total.map_or_else(ProgressBar::new_spinner, ProgressBar::new);
    let style = ProgressStyle::with_template(template).expect("the templates are well formed");
    bar.with_style(style)
        .with_prefix(unit(name))
        .with_message(name.to_owned())
}

fn unit(step: &str) -> &'static str {
    if step == TRAINING {
        "iterations"
    } else {
        "sentences"
    }
}
