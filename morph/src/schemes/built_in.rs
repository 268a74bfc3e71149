//! The texts of the schemes that are built in.

use morphcut_runtime::{Error, Result, quote};

macro_rules! built_in {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("builtin/", $name, ".scheme")))),*]
    };
}

pub(super) const BUILT_IN: [(&str, &str); 15] = built_in![
    "n", "i", "g", "fd", "c", "cg", "p", "cs", "all", "cv", "en-like", "d1", "d2", "d3", "atb"
];

/// The built-in schemes start with this many for Persian and English.
pub(super) const FOR_PERSIAN: usize = 11;

pub(super) fn built_in_text(name: &str) -> Result<&'static str> {
    let found = BUILT_IN.iter().find(|row| row.0 == name);
    found.map(|row| row.1).ok_or_else(|| {
        let names = BUILT_IN.map(|row| row.0).join(", ");
        let cause = format!("no built-in scheme is called {}", quote(name));
        Error::options(cause, format!("choose one of {names}"))
    })
}
