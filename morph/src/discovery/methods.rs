//! Running the method that the settings choose.

use super::analyser::Discovered;
use super::settings::{Method, Settings};
use super::words::WordList;
use super::{mdl, roles};

/// Learns an analyser from `words`. `on_pass` hears the number of each pass over them, from 1.
pub fn discover(words: &WordList, settings: Settings, on_pass: &dyn Fn(usize)) -> Discovered {
    let words = words.shuffled(settings.seed);
    let splits = match &settings.method {
        Method::Roles(settings) => roles::learn(&words, settings, on_pass),
        Method::Mdl(settings) | Method::Rewarded(settings) => mdl::learn(&words, settings, on_pass),
    };
    Discovered::new(&words, &splits, settings)
}
