//! Finding an encoder's files: in a folder, in Hugging Face's cache, or on its hub.

use hf_hub::Cache;
use morphcut_models::neural::EncoderName;
use morphcut_runtime::output::{self, create_folder};
use morphcut_runtime::{Error, ErrorKind, Result, quote};
use sha2::{Digest, Sha256};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;
use ureq::tls::{RootCerts, TlsConfig};

pub const CONFIG: &str = "config.json";
pub const TOKENIZER: &str = "tokenizer.json";
pub const WEIGHTS: &str = "model.safetensors";
const FILES: [&str; 3] = [CONFIG, TOKENIZER, WEIGHTS];
const HUB: &str = "https://huggingface.co";
const PATIENCE: Duration = Duration::from_secs(300);

/// Told the name of a file that is being downloaded, its bytes so far, and its size.
/// An error ends the download.
pub type Progress<'a> = &'a dyn Fn(&str, u64, Option<u64>) -> Result<()>;

/// The folder of the encoder that a user has named, and the name by which a model is to find it again.
pub fn find(name: &str, progress: Progress<'_>) -> Result<(PathBuf, EncoderName)> {
    let (folder, name, revision) = if Path::new(name).is_dir() {
        let folder = std::path::absolute(name).map_err(|error| Error::reading(name, &error))?;
        let name = folder.to_string_lossy().into_owned();
        (folder, name, None)
    } else {
        let (folder, revision) = fetch(name, None, progress)?;
        (folder, name.to_owned(), Some(revision))
    };
    let sha256 = checksum(&folder)?;
    Ok((
        folder,
        EncoderName {
            name,
            revision,
            sha256,
        },
    ))
}

/// The folder of the very encoder that the model in the file `model` was trained on.
pub fn find_again(wanted: &EncoderName, model: &Path) -> Result<PathBuf> {
    let last = wanted
        .name
        .rsplit(['/', '\\'])
        .find(|part| !part.is_empty())
        .unwrap_or_default();
    let beside = model.with_file_name(last);
    let folder = match &wanted.revision {
        _ if beside.join(WEIGHTS).is_file() => beside,
        Some(revision) => fetch(&wanted.name, Some(revision), &|_, _, _| Ok(()))?.0,
        None => PathBuf::from(&wanted.name),
    };
    let remedy = format!(
        "put the encoder that it was trained on beside the model, in a folder {}",
        quote(last)
    );
    let cause = if !folder.is_dir() {
        format!(
            "the model needs the encoder in {:?}, which is not there",
            wanted.name
        )
    } else if checksum(&folder)? != wanted.sha256 {
        format!("the encoder in {folder:?} is not the one that the model was trained on")
    } else {
        return Ok(folder);
    };
    Err(Error::model(cause, remedy))
}

/// SHA-256 of the three files, one after another.
fn checksum(folder: &Path) -> Result<String> {
    let mut hasher = Sha256::new();
    let mut buffer = vec![0; 1 << 18];
    for file in FILES {
        let path = folder.join(file);
        if !path.is_file() {
            return Err(lacks(file).in_file(&folder.to_string_lossy()));
        }
        let unreadable = |error| Error::reading(&path.to_string_lossy(), &error);
        let mut input = std::fs::File::open(&path).map_err(unreadable)?;
        while let count @ 1.. = input.read(&mut buffer).map_err(unreadable)? {
            hasher.update(&buffer[..count]);
        }
    }
    Ok(hasher
        .finalize()
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect())
}

fn lacks(file: &str) -> Error {
    let remedy = "load it with transformers' AutoModel and AutoTokenizer, `save_pretrained` both to a folder, and give that";
    Error::model(format!("the encoder has no {file}"), remedy)
}

fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

/// Whether a part of a name is safe in a path and in an address.
fn is_plain(part: &str) -> bool {
    part.starts_with(|first: char| first.is_ascii_alphanumeric())
        && part
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte))
}

/// The cache's folder for a model of the hub, with its revision. What the cache lacks is downloaded.
fn fetch(name: &str, revision: Option<&str>, progress: Progress<'_>) -> Result<(PathBuf, String)> {
    if name.split('/').count() > 2 || !name.split('/').chain(revision).all(is_plain) {
        let cause = format!(
            "the encoder {} is neither a folder nor a name on the hub",
            quote(name)
        );
        return Err(Error::options(
            cause,
            "give a folder, or a name such as FacebookAI/xlm-roberta-base",
        ));
    }
    let cache =
        variable("HF_HUB_CACHE").map_or_else(Cache::from_env, |path| Cache::new(path.into()));
    let hub = Hub {
        name,
        token: variable("HF_TOKEN").or_else(|| Cache::from_env().token()),
    };
    let cached = cache.model(name.to_owned());
    let known = || {
        Some(
            cached
                .get(CONFIG)?
                .parent()?
                .file_name()?
                .to_str()?
                .to_owned(),
        )
    };
    let (revision, is_new) = match revision.map(String::from).or_else(known) {
        Some(revision) => (revision, false),
        None => (hub.latest_revision()?, true),
    };
    let folder = cached.pointer_path(&revision);
    for file in FILES
        .into_iter()
        .filter(|file| !folder.join(file).is_file())
    {
        hub.download(&revision, file, &folder, progress)?;
    }
    if is_new {
        let noted = cached.create_ref(&revision);
        noted.map_err(|error| Error::writing(&cache.path().to_string_lossy(), &error))?;
    }
    Ok((folder, revision))
}

/// One model on the hub.
struct Hub<'a> {
    name: &'a str,
    token: Option<String>,
}

impl Hub<'_> {
    fn failure(&self, reason: impl std::fmt::Display) -> Error {
        let cause = format!("cannot download the encoder {}: {reason}", self.name);
        let remedy = "check its name and the network, or download it elsewhere and give its folder";
        Error::new(ErrorKind::Io, cause, remedy)
    }

    /// With `is_head`, it asks only for the file's headers, which the hub itself answers.
    fn ask(
        &self,
        revision: &str,
        file: &str,
        is_head: bool,
    ) -> Result<ureq::http::Response<ureq::Body>> {
        if variable("HF_HUB_OFFLINE")
            .is_some_and(|value| !["0", "false"].contains(&&*value.to_lowercase()))
        {
            return Err(self.failure("it is not in the cache, and HF_HUB_OFFLINE is set"));
        }
        #[expect(
            deprecated,
            reason = "the other provider is a C library that takes minutes to build"
        )]
        let provider = Arc::new(rustls::crypto::ring::default_provider());
        // The system's own certificates let it work behind a company's proxy.
        let tls = TlsConfig::builder()
            .root_certs(RootCerts::PlatformVerifier)
            .unversioned_rustls_crypto_provider(provider);
        let config = ureq::Agent::config_builder()
            .tls_config(tls.build())
            .timeout_connect(Some(PATIENCE))
            .timeout_recv_response(Some(PATIENCE))
            .max_redirects(if is_head { 0 } else { 10 });
        let hub = variable("HF_ENDPOINT").unwrap_or_else(|| HUB.into());
        let address = format!(
            "{}/{}/resolve/{revision}/{file}",
            hub.trim_end_matches('/'),
            self.name
        );
        let agent = config.build().new_agent();
        let mut request = if is_head {
            agent.head(address)
        } else {
            agent.get(address)
        };
        if let Some(token) = &self.token {
            request = request.header("Authorization", format!("Bearer {token}"));
        }
        request.call().map_err(|error| match error {
            ureq::Error::StatusCode(404) if file != CONFIG => lacks(file).in_file(self.name),
            ureq::Error::StatusCode(401 | 403 | 404) => {
                self.failure("the hub has no such model, or wants HF_TOKEN for it")
            }
            error => self.failure(error),
        })
    }

    fn latest_revision(&self) -> Result<String> {
        let response = self.ask("main", CONFIG, true)?;
        let commit = response
            .headers()
            .get("x-repo-commit")
            .and_then(|value| value.to_str().ok());
        let commit = commit.filter(|commit| is_plain(commit)).map(String::from);
        commit.ok_or_else(|| {
            self.failure("the hub names no revision; give its full name, with the owner's")
        })
    }

    fn download(
        &self,
        revision: &str,
        file: &str,
        folder: &Path,
        progress: Progress<'_>,
    ) -> Result<()> {
        let body = self.ask(revision, file, false)?.into_body();
        let size = body.content_length();
        let mut input = body.into_reader();
        let mut buffer = vec![0; 1 << 18];
        let mut done = 0;
        progress(file, done, size)?;
        create_folder(folder)?;
        output::save(&folder.join(file), |output| {
            while let count @ 1.. = input
                .read(&mut buffer)
                .map_err(|error| self.failure(error))?
            {
                output.write(&buffer[..count])?;
                done += count as u64;
                progress(file, done, size)?;
            }
            Ok(())
        })
    }
}
