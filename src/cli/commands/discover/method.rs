//! The flags that choose a method of discovery and its settings.

use crate::cli::arguments::one_of;
use crate::discover::{Counts, Mdl, Method, Roles};
use crate::{Error, Result};

/// Far beyond any useful weight, and far within what the arithmetic can bear.
const MAX_NUMBER: f64 = 1000.0;
const COUNTS: &[(&str, Counts)] = &[
    ("tokens", Counts::Tokens),
    ("log", Counts::Log),
    ("types", Counts::Types),
];

#[derive(clap::Args)]
#[command(next_help_heading = "Method")]
pub struct MethodFlags {
    /// How to split the words
    #[arg(long, default_value = "roles")]
    method: Name,
    /// For roles: more cuts off more affixes [default: 1.3]
    #[arg(long, value_name = "W", value_parser = number)]
    affix_weight: Option<f64>,
    /// For roles: more cuts more stems again, and 0 none [default: 0.2]
    #[arg(long, value_name = "W", value_parser = number)]
    stem_splitting: Option<f64>,
    /// For mdl and rewarded: how much a word's frequency counts [default: tokens]
    #[arg(long, value_name = "HOW", value_parser = one_of(COUNTS))]
    counts: Option<Counts>,
    /// Reward a split into frequent parts, the right part C times more [on: 8]
    #[arg(long, value_name = "on|off|C", value_parser = |text: &str| switch(text, Mdl::REWARDED.reward, number))]
    reward: Option<Switch<f64>>,
    /// Split only a chunk that occurs fewer than T times [on: 4]
    #[arg(long, value_name = "on|off|T", value_parser = |text: &str| switch(text, Mdl::REWARDED.frequency_limit, whole_number))]
    frequency_limit: Option<Switch<u64>>,
    /// Charge for cutting off one last letter, and double for a first [on: 2]
    #[arg(long, value_name = "on|off|BITS", value_parser = |text: &str| switch(text, Mdl::REWARDED.letter_penalty, number))]
    letter_penalty: Option<Switch<f64>>,
    /// Keep the morphs that start words apart from those that end them
    #[arg(long, value_name = "on|off", value_parser = |text: &str| switch(text, Some(()), |_| Err("give on or off")))]
    side_lists: Option<Switch<()>>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Name {
    /// A lexicon each for prefixes, stems and suffixes; the most accurate
    Roles,
    /// Recursive splitting by description length, with its four refinements off
    Mdl,
    /// The same with all four on
    Rewarded,
}

/// A refinement that is off, or on with a value.
#[derive(Clone, Copy)]
struct Switch<T>(Option<T>);

type Parsed<T> = std::result::Result<T, &'static str>;

impl MethodFlags {
    pub fn method(&self) -> Result<Method> {
        Ok(match self.method {
            Name::Roles => Method::Roles(self.roles()?),
            Name::Mdl => Method::Mdl(self.mdl(Mdl::PLAIN)?),
            Name::Rewarded => Method::Rewarded(self.mdl(Mdl::REWARDED)?),
        })
    }

    fn roles(&self) -> Result<Roles> {
        let foreign = [
            ("--counts", self.counts.is_some()),
            ("--reward", self.reward.is_some()),
            ("--frequency-limit", self.frequency_limit.is_some()),
            ("--letter-penalty", self.letter_penalty.is_some()),
            ("--side-lists", self.side_lists.is_some()),
        ];
        refuse(&foreign, "--method mdl or --method rewarded")?;
        let usual = Roles::default();
        Ok(Roles {
            affix_weight: self.affix_weight.unwrap_or(usual.affix_weight),
            stem_splitting: self.stem_splitting.unwrap_or(usual.stem_splitting),
        })
    }

    fn mdl(&self, usual: Mdl) -> Result<Mdl> {
        let foreign = [
            ("--affix-weight", self.affix_weight.is_some()),
            ("--stem-splitting", self.stem_splitting.is_some()),
        ];
        refuse(&foreign, "--method roles")?;
        Ok(Mdl {
            counts: self.counts.unwrap_or(usual.counts),
            reward: self.reward.map_or(usual.reward, |given| given.0),
            frequency_limit: (self.frequency_limit).map_or(usual.frequency_limit, |given| given.0),
            letter_penalty: (self.letter_penalty).map_or(usual.letter_penalty, |given| given.0),
            side_lists: (self.side_lists).map_or(usual.side_lists, |given| given.0.is_some()),
        })
    }
}

/// Refuses the first of `flags` that was given, which belongs to `owner`.
fn refuse(flags: &[(&str, bool)], owner: &str) -> Result<()> {
    match flags.iter().find(|(_, given)| *given) {
        Some((flag, _)) => Err(Error::options(
            format!("{flag} belongs to another method"),
            format!("give {owner}, or leave it out"),
        )),
        None => Ok(()),
    }
}

fn switch<T>(text: &str, on: Option<T>, value: fn(&str) -> Parsed<T>) -> Parsed<Switch<T>> {
    Ok(Switch(match text {
        "on" => on,
        "off" => None,
        _ => Some(value(text)?),
    }))
}

fn number(text: &str) -> Parsed<f64> {
    let number = text.parse().ok().filter(|n| (0.0..=MAX_NUMBER).contains(n));
    number.ok_or("give a number from 0 to 1000")
}

fn whole_number(text: &str) -> Parsed<u64> {
    text.parse().map_err(|_| "give on, off or a whole number")
}
