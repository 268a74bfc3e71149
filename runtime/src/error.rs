//! The one error type: where, why, and what to do about it.

use std::{fmt, io};

/// A result whose error is an [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

/// What kind of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A text file breaks its format or a limit, or disagrees with another.
    Input,
    /// A model or checkpoint is damaged, foreign, too new or unfit for the job.
    Model,
    /// The options contradict each other or cannot be met.
    Options,
    /// The operating system refused to read or write.
    Io,
    /// Whoever was reading the output has gone.
    ClosedPipe,
    /// The caller cancelled the job.
    Cancelled,
}

/// A failure with its file, line, cause and remedy.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    file: Option<String>,
    line: Option<u64>,
    cause: String,
    remedy: String,
}

impl Error {
    #[doc(hidden)]
    pub fn new(kind: ErrorKind, cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            file: None,
            line: None,
            cause: cause.into(),
            remedy: remedy.into(),
        }))
    }

    #[doc(hidden)]
    pub fn input(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, cause, remedy)
    }

    #[doc(hidden)]
    pub fn model(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self::new(ErrorKind::Model, cause, remedy)
    }

    #[doc(hidden)]
    pub fn options(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self::new(ErrorKind::Options, cause, remedy)
    }

    #[doc(hidden)]
    pub fn reading(file: &str, error: &io::Error) -> Self {
        let remedy = match error.kind() {
            io::ErrorKind::NotFound => "check the path",
            io::ErrorKind::PermissionDenied => "check the file's permissions",
            io::ErrorKind::IsADirectory => "name a file inside the folder",
            _ => "the file may be damaged or cut short; copy or make it again",
        };
        Self::new(ErrorKind::Io, format!("cannot read: {error}"), remedy).in_file(file)
    }

    #[doc(hidden)]
    pub fn writing(file: &str, error: &io::Error) -> Self {
        use io::ErrorKind::*;
        let (kind, remedy) = match error.kind() {
            BrokenPipe => (ErrorKind::ClosedPipe, "keep the pipe open"),
            StorageFull | QuotaExceeded | FileTooLarge => (
                ErrorKind::Io,
                "the disk is full; free some space or write to another disk",
            ),
            NotFound => (ErrorKind::Io, "create the folder first"),
            _ => (ErrorKind::Io, "choose a path that you can write to"),
        };
        Self::new(kind, format!("cannot write: {error}"), remedy).in_file(file)
    }

    #[doc(hidden)]
    pub fn in_file(mut self, file: &str) -> Self {
        self.0.file = Some(file.to_owned());
        self
    }

    #[doc(hidden)]
    pub fn at(mut self, file: &str, line: u64) -> Self {
        self.0.line = Some(line);
        self.in_file(file)
    }

    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The file at fault, as it was named.
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// The line at fault, from 1.
    pub fn line(&self) -> Option<u64> {
        self.0.line
    }

    /// What to do about it.
    pub fn remedy(&self) -> &str {
        &self.0.remedy
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.file(), self.line()) {
            (Some(file), Some(line)) => write!(out, "{file}:{line}: ")?,
            (Some(file), None) => write!(out, "{file}: ")?,
            (None, _) => {}
        }
        out.write_str(&self.0.cause)
    }
}

impl std::error::Error for Error {}
