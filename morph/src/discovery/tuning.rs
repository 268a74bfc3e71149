//! Choosing settings by a few segmented words, one setting at a time.

use super::analyser::Discovered;
use super::examples::Examples;
use super::methods::discover;
use super::settings::{Counts, Mdl, Method, Roles, Settings};
use super::words::WordList;

/// A smaller gain in F1 on a few words is more likely luck.
const LEAST_GAIN: f64 = 0.005;

/// The best analyser found.
pub struct Tuned {
    /// The analyser, which holds the winning settings.
    pub analyser: Discovered,
    /// Its boundary F1 on the examples.
    pub f1: f64,
}

/// Learns from `words` under each of several settings near `start`, and keeps those that suit the
/// examples best. `on_trial` hears each method tried and its F1. The examples are not learnt from.
pub fn tune(
    words: &WordList,
    start: Settings,
    examples: &Examples,
    on_trial: &dyn Fn(&Method, f64),
) -> Tuned {
    let trial = |method: Method| {
        let analyser = discover(words, Settings { method, ..start }, &|_| {});
        let f1 = examples.f1(&analyser);
        on_trial(&method, f1);
        Tuned { analyser, f1 }
    };
    let mut best = trial(start.method);
    for setting in 0.. {
        let current = best.analyser.settings.method;
        let Some(methods) = variations(current, setting) else {
            break;
        };
        for tried in methods.into_iter().filter(|&m| m != current).map(trial) {
            if tried.f1 > best.f1 + LEAST_GAIN {
                best = tried;
            }
        }
    }
    best
}

/// `method` with other values of its setting number `setting`, if it has so many.
fn variations(method: Method, setting: usize) -> Option<Vec<Method>> {
    fn wrap<T>(varied: Option<Vec<T>>, method: fn(T) -> Method) -> Option<Vec<Method>> {
        Some(varied?.into_iter().map(method).collect())
    }
    match method {
        Method::Roles(roles) => wrap(vary_roles(roles, setting), Method::Roles),
        Method::Mdl(mdl) => wrap(vary_mdl(mdl, setting), Method::Mdl),
        Method::Rewarded(mdl) => wrap(vary_mdl(mdl, setting), Method::Rewarded),
    }
}

fn vary_roles(roles: Roles, setting: usize) -> Option<Vec<Roles>> {
    Some(match setting {
        0 => each(roles, &[0.5, 0.8, 1.7, 2.2], |r| &mut r.affix_weight),
        1 => each(roles, &[0.0, 0.02, 1.0, 5.0], |r| &mut r.stem_splitting),
        _ => return None,
    })
}

/// A refinement that is off stays off.
fn vary_mdl(mdl: Mdl, setting: usize) -> Option<Vec<Mdl>> {
    let counts = [Counts::Tokens, Counts::Log, Counts::Types];
    Some(match setting {
        0 => each(mdl, &counts, |m| &mut m.counts),
        1 if mdl.frequency_limit.is_some() => {
            each(mdl, &[2, 4, 16, 256].map(Some), |m| &mut m.frequency_limit)
        }
        2 if mdl.reward.is_some() => each(mdl, &[1.0, 8.0, 32.0].map(Some), |m| &mut m.reward),
        3 if mdl.letter_penalty.is_some() => {
            each(mdl, &[0.5, 2.0, 4.0].map(Some), |m| &mut m.letter_penalty)
        }
        1..=3 => Vec::new(),
        _ => return None,
    })
}

/// Copies of `settings`, with each of `values` in one field.
fn each<S: Copy, V: Copy>(settings: S, values: &[V], field: fn(&mut S) -> &mut V) -> Vec<S> {
    let with = |&value: &V| {
        let mut varied = settings;
        *field(&mut varied) = value;
        varied
    };
    values.iter().map(with).collect()
}
