//! Showing events on standard error: bars on a terminal, and a few plain lines elsewhere.

use super::flags::with_flags;
use super::percent::points;
use crate::Event;
use indicatif::{ProgressBar, ProgressStyle};
use morphcut_runtime::parallel::lock;
use morphcut_runtime::wording::with_commas;
use std::io::{IsTerminal, Write};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// A step that is over sooner shows nothing.
const BAR_AFTER: Duration = Duration::from_millis(300);
const LINE_EVERY: Duration = Duration::from_secs(30);

pub(super) struct Console {
    quiet: bool,
    terminal: bool,
    training: AtomicBool,
    step: Mutex<Option<Step>>,
}

struct Step {
    name: String,
    last_shown: Instant,
    bar: Option<ProgressBar>,
}

impl Console {
    pub fn new(quiet: bool) -> Self {
        Self {
            quiet,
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
        match event {
            Event::Warning(text) => self.print(&format!("warning: {text}")),
            _ if self.quiet => {}
            Event::Note(text) => self.print(text),
            Event::Progress { step, done, total } => self.advance(step, done, total),
            Event::Iteration {
                number,
                objective,
                gradient_norm,
                seconds,
                dev_accuracy,
            } => {
                let dev = dev_accuracy.map_or(String::new(), |share| {
                    format!("  dev accuracy {}", points(share))
                });
                let norm = gradient_norm
                    .map_or(String::new(), |norm| format!("  gradient norm {norm:.3e}"));
                self.print(&format!(
                    "iteration {number:>3}  objective {objective:.3}{norm}  {seconds:.3} s{dev}"
                ));
            }
            Event::Stopped(stop) => self.print(&format!("training stopped, {stop}")),
        }
    }

    pub fn print(&self, text: &str) {
        self.clear_bar();
        // With standard error closed there is nobody to tell.
        let _ = std::io::stderr().write_all((with_flags(text) + "\n").as_bytes());
    }

    pub fn clear_bar(&self) {
        if let Some(bar) = lock(&self.step).take().and_then(|step| step.bar) {
            bar.finish_and_clear();
        }
    }

    fn advance(&self, name: &str, done: u64, total: Option<u64>) {
        let mut current = lock(&self.step);
        if let Some(bar) = current
            .take_if(|step| step.name != name)
            .and_then(|step| step.bar)
        {
            bar.finish_and_clear();
        }
        let step = current.get_or_insert_with(|| Step {
            name: name.to_owned(),
            last_shown: Instant::now(),
            bar: None,
        });
        if self.terminal && step.last_shown.elapsed() > BAR_AFTER {
            step.bar
                .get_or_insert_with(|| bar(name, total))
                .set_position(done);
        } else if step.last_shown.elapsed() > LINE_EVERY {
            drop(current);
            let total = total.map_or(String::new(), |total| format!(" of {}", with_commas(total)));
            self.print(&format!("{name}: {}{total} sentences", with_commas(done)));
        }
    }
}

fn bar(name: &str, total: Option<u64>) -> ProgressBar {
    let (bar, template) = match total {
        Some(total) => (
            ProgressBar::new(total),
            "{msg} {wide_bar} {percent}%, {eta} left",
        ),
        None => (
            ProgressBar::new_spinner(),
            "{msg} {spinner} {human_pos} sentences, {elapsed}",
        ),
    };
    let style = ProgressStyle::with_template(template).expect("the templates are well formed");
    bar.with_style(style).with_message(name.to_owned())
}
