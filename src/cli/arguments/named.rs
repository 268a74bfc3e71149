//! Flag values that the library parses from their names.

use crate::Error;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Arg, Command};
use std::ffi::OsStr;
use std::marker::PhantomData;
use std::str::FromStr;

/// Parses a name. A wrong one gets the library's remedy.
pub fn named<T: FromStr<Err = Error>>(name: &str) -> Result<T, String> {
    name.parse()
        .map_err(|error: Error| crate::cli::flags::with_flags(error.remedy()))
}

/// The same, and lists the names for the help and the shells' completions.
#[derive(Clone)]
pub struct Named<T>(Vec<&'static str>, PhantomData<T>);

impl<T> Named<T> {
    pub fn among(names: impl Into<Vec<&'static str>>) -> Self {
        Self(names.into(), PhantomData)
    }
}

impl<T: FromStr<Err = Error> + Clone + Send + Sync + 'static> TypedValueParser for Named<T> {
    type Value = T;

    fn parse_ref(
        &self,
        command: &Command,
        flag: Option<&Arg>,
        value: &OsStr,
    ) -> Result<T, clap::Error> {
        named::<T>.parse_ref(command, flag, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(self.0.iter().map(|&name| name.into())))
    }
}

/// Parses one of a few names into the value that stands beside it.
pub fn one_of<T: Copy + Send + Sync>(
    choices: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|&(name, _)| name)).map(move |given| {
        let chosen = choices.iter().find(|&&(name, _)| name == given);
        chosen.expect("the parser accepts only these names").1
    })
}
