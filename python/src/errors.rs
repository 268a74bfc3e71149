//! The library's errors, and any panic, as the package's exceptions.

use morphcut::{Error, ErrorKind};
use pyo3::prelude::*;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// An exception of the class with this name in `morphcut.errors`.
pub fn exception(
    class: &str,
    cause: &str,
    remedy: &str,
    place: (Option<&str>, Option<u64>),
) -> PyErr {
    Python::attach(|py| {
        let made = py.import("morphcut.errors").and_then(|module| {
            module
                .getattr(class)?
                .call1((cause, remedy, place.0, place.1))
        });
        made.map_or_else(|error| error, PyErr::from_value)
    })
}

pub fn convert(error: &Error) -> PyErr {
    let class = match error.kind() {
        ErrorKind::Input => "InputError",
        ErrorKind::Model => "ModelError",
        ErrorKind::Options => "OptionsError",
        ErrorKind::Io | ErrorKind::ClosedPipe => "FileError",
        _ => "Error",
    };
    exception(
        class,
        &error.to_string(),
        error.remedy(),
        (error.file(), error.line()),
    )
}

/// Does a library call, with or without the interpreter's lock.
pub fn guard<T>(call: impl FnOnce() -> morphcut::Result<T>) -> PyResult<T> {
    match catch_unwind(AssertUnwindSafe(call)) {
        Ok(result) => result.map_err(|error| convert(&error)),
        Err(_) => Err(exception(
            "Error",
            "morphcut failed from a fault of its own",
            "please report it, with the input",
            (None, None),
        )),
    }
}
