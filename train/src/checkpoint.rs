//! Saving the optimiser's state, so that a killed run goes on to the same model.
//!
//! The file's first section is a JSON header, and each later one a vector of `f32`.

use morphcut_runtime::container::{Container, ContainerWriter, Kind};
use morphcut_runtime::output::Output;
use morphcut_runtime::{Error, Result, Source};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

const FILE: Kind = Kind {
    name: "checkpoint",
    version: 1,
};
/// By default, the time between two saves is this many times as long as a save takes.
const WORK_PER_SAVE: u32 = 50;
const ASSUMED_BYTES_PER_SECOND: f64 = 1e9;
const RELEASE: &str = env!("CARGO_PKG_VERSION");

/// Where and how often the state is saved.
pub struct Checkpoints {
    path: PathBuf,
    every: Option<Duration>,
    /// The checkpoint to resume, until training takes it.
    earlier: RefCell<Option<(Header, Container)>>,
}

impl Checkpoints {
    /// Checkpoints at `path`. To `resume` is to go on from the one that is there, if any is.
    /// With no time between saves, they are kept to about 2% of the time.
    pub fn open(path: &Path, resume: bool, every: Option<Duration>) -> Result<Self> {
        let mut earlier = None;
        if resume && path.exists() {
            let container = Container::open_large(&Source::file(path), FILE)?;
            let header = serde_json::from_slice(&container.section(0)?);
            earlier = Some((header.map_err(|_| container.malformed())?, container));
        }
        Ok(Self {
            path: path.to_owned(),
            every,
            earlier: RefCell::new(earlier),
        })
    }

    /// Whether there is a checkpoint to resume, and it has another `value` for this `setting`.
    pub fn has_other(&self, setting: &str, value: &str) -> bool {
        let earlier = self.earlier.borrow();
        let saved = (earlier.as_ref()).and_then(|(header, _)| header.identity.get(setting));
        saved.is_some_and(|saved| saved != value)
    }

    /// Whether there is a checkpoint to resume, and another release wrote it.
    pub fn is_of_other_release(&self) -> bool {
        let earlier = self.earlier.borrow();
        (earlier.as_ref()).is_some_and(|(header, _)| header.release.as_deref() != Some(RELEASE))
    }

    /// Whether there is a checkpoint to resume, and it was written without this `setting`.
    pub(crate) fn lacks(&self, setting: &str) -> bool {
        let earlier = self.earlier.borrow();
        (earlier.as_ref()).is_some_and(|(header, _)| !header.identity.contains_key(setting))
    }
}

/// Everything that the result depends on, by the name that a user knows it by.
type Identity = BTreeMap<String, String>;

#[derive(Serialize, Deserialize)]
struct Header {
    /// Missing in files from before 0.3.
    release: Option<String>,
    identity: Identity,
    /// Missing before the first save of the optimiser.
    status: Option<serde_json::Value>,
}

/// A checkpoint that belongs to this run.
pub(crate) struct Saved<Status> {
    pub status: Status,
    container: Container,
}

impl<Status> Saved<Status> {
    /// Fills the vectors that [`Checkpointer::save_if_due`] was given, the weights first.
    pub fn read_into(&self, vectors: Vec<&mut [f32]>) -> Result<()> {
        for (section, vector) in (1..).zip(vectors) {
            self.container.read_floats(section, vector)?;
            // An infinite weight would go on into a model that looks sound.
            if section == 1 && !vector.iter().all(|weight| weight.is_finite()) {
                return Err(self.container.malformed());
            }
        }
        Ok(())
    }
}

/// Saves one run's state. With no settings it does nothing.
pub(crate) struct Checkpointer<'a> {
    settings: Option<&'a Checkpoints>,
    identity: Identity,
    last_save: Instant,
    save_time: Duration,
}

impl<'a> Checkpointer<'a> {
    /// For a run whose state has so many `numbers`.
    pub fn new(
        settings: Option<&'a Checkpoints>,
        identity: Vec<(&str, String)>,
        numbers: usize,
    ) -> Self {
        let identity = identity
            .into_iter()
            .map(|(name, value)| (name.to_owned(), value));
        let bytes = numbers * size_of::<f32>();
        Self {
            settings,
            identity: identity.collect(),
            last_save: Instant::now(),
            save_time: Duration::from_secs_f64(bytes as f64 / ASSUMED_BYTES_PER_SECOND),
        }
    }

    /// The saved state, if there is one to go on from. Otherwise marks the run as begun.
    pub fn begin<Status: DeserializeOwned>(&self) -> Result<Option<Saved<Status>>> {
        let Some(settings) = self.settings else {
            return Ok(None);
        };
        let Some((header, container)) = settings.earlier.take() else {
            self.write(&settings.path, None, Vec::new())?;
            return Ok(None);
        };
        let changed = header
            .identity
            .iter()
            .find(|&(name, old)| self.identity.get(name) != Some(old));
        if let Some((name, _)) = changed {
            // Files of version 1 know some settings by their flags.
            let name = match name.split_once("--") {
                Some(("", flag)) => format!("option `{}`", flag.replace('-', "_")),
                Some((before, flag)) => format!("{before}the option `{flag}`"),
                None => name.clone(),
            };
            let cause = format!("the {name} changed after this checkpoint was written");
            let remedy = "resume with the same input and options, or leave out the option `resume` to start again";
            return Err(Error::model(cause, remedy).in_file(Source::file(&settings.path).name()));
        }
        let Some(status) = header.status else {
            return Ok(None);
        };
        let status = serde_json::from_value(status).map_err(|_| container.malformed())?;
        Ok(Some(Saved { status, container }))
    }

    /// Saves the state if it is time to, or if `flow` ends training.
    pub fn save_if_due(
        &mut self,
        flow: ControlFlow<()>,
        status: impl Serialize,
        vectors: Vec<&mut [f32]>,
    ) -> Result<()> {
        let Some(settings) = self.settings else {
            return Ok(());
        };
        let automatic = (self.save_time * WORK_PER_SAVE).max(Duration::from_secs(1));
        if flow.is_continue() && self.last_save.elapsed() < settings.every.unwrap_or(automatic) {
            return Ok(());
        }
        let started = Instant::now();
        let status = serde_json::to_value(status).expect("a status is plain data");
        self.write(&settings.path, Some(status), vectors)?;
        self.last_save = Instant::now();
        self.save_time = started.elapsed();
        Ok(())
    }

    fn write(
        &self,
        path: &Path,
        status: Option<serde_json::Value>,
        vectors: Vec<&mut [f32]>,
    ) -> Result<()> {
        let header = Header {
            release: Some(RELEASE.to_owned()),
            identity: self.identity.clone(),
            status,
        };
        let mut output = Output::create(path, [])?;
        let mut writer = ContainerWriter::new(&mut output, FILE)?;
        writer.section(&serde_json::to_vec(&header).expect("the header is plain data"))?;
        for vector in vectors {
            writer.append_floats(vector)?;
            writer.end_section();
        }
        writer.finish()?;
        output.commit()
    }
}
