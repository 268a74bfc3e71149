//! A file that is being written, and takes its name only once it is whole.

use crate::compression::Compression;
use crate::parallel::lock;
use std::fs::{self, File, Permissions};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::Duration;
use tempfile::TempPath;

const PREFIX: &str = ".morphcut-";

static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Removes every unfinished output, then calls `exit` while no other can begin.
pub fn discard_unfinished(exit: impl FnOnce()) {
    let paths = lock(&UNFINISHED);
    for path in paths.iter() {
        // The program is ending, and could do nothing about a failure.
        let _ = fs::remove_file(path);
    }
    exit();
}

pub(crate) struct Draft {
    file: File,
    /// Where the system allows, a draft has no name, so that even a kill leaves nothing behind.
    name: Option<HiddenName>,
    pub destination: PathBuf,
}

/// A name beside the destination, which is on the list of unfinished outputs while it exists.
struct HiddenName(TempPath);

impl HiddenName {
    fn make<T>(folder: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<(T, Self)> {
        let mut unfinished = lock(&UNFINISHED);
        let (made, path) = tempfile::Builder::new()
            .prefix(PREFIX)
            .make_in(folder, make)?
            .into_parts();
        unfinished.push(path.to_path_buf());
        Ok((made, Self(path)))
    }
}

impl Drop for HiddenName {
    fn drop(&mut self) {
        lock(&UNFINISHED).retain(|path| *path != *self.0);
    }
}

impl Draft {
    pub fn create(path: &Path, permissions: Option<Permissions>) -> io::Result<Self> {
        let destination = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let folder = folder_of(&destination)?;
        clear_abandoned(folder);
        let (file, name) = match nameless::create(folder) {
            Some(file) => (file, None),
            None => HiddenName::make(folder, |name| File::create_new(name))
                .map(|(file, name)| (file, Some(name)))?,
        };
        // The lock tells other runs that the draft is not abandoned. Not every file system has locks.
        let _ = file.try_lock();
        permissions.map_or(Ok(()), |permissions| file.set_permissions(permissions))?;
        Ok(Self {
            file,
            name,
            destination,
        })
    }

    pub fn append(&mut self, bytes: &[u8]) -> io::Result<()> {
        match Compression::of_name(&self.destination) {
            Some(kind) => kind.write_piece(bytes, &self.file),
            None => self.file.write_all(bytes),
        }
    }

    pub fn commit(mut self) -> io::Result<()> {
        // A compressed file needs at least one piece, even if there was nothing to write.
        self.append(&[])?;
        let mut name = match self.name {
            Some(name) => name,
            None => give_name(&self.file, folder_of(&self.destination)?, nameless::link)?,
        };
        fs::rename(&name.0, &self.destination)?;
        drop(self.file);
        name.0.disable_cleanup(true);
        Ok(())
    }
}

/// Removes the drafts that killed runs have left in a folder: those that nothing has locked or
/// written for some seconds.
fn clear_abandoned(folder: &Path) {
    const GRACE: Duration = Duration::from_secs(5);
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name();
        let random = name.to_str().and_then(|name| name.strip_prefix(PREFIX));
        let is_draft = random.is_some_and(|random| {
            random.len() == 6 && random.bytes().all(|byte| byte.is_ascii_alphanumeric())
        });
        let is_old = |about: fs::Metadata| {
            about.is_file()
                && about
                    .modified()
                    .is_ok_and(|time| time.elapsed().is_ok_and(|age| age > GRACE))
        };
        if is_draft
            && entry.metadata().is_ok_and(is_old)
            && File::open(entry.path()).is_ok_and(|file| file.try_lock().is_ok())
        {
            // A file that stays does no harm.
            let _ = fs::remove_file(entry.path());
        }
    }
}

/// Some sandboxes and file systems make a nameless file but cannot `link` it. It is then copied.
fn give_name(
    mut file: &File,
    folder: &Path,
    link: fn(&File, &Path) -> io::Result<()>,
) -> io::Result<HiddenName> {
    if let Ok(((), name)) = HiddenName::make(folder, |name| link(file, name)) {
        return Ok(name);
    }
    let (mut copy, name) = HiddenName::make(folder, |name| File::create_new(name))?;
    file.rewind()?;
    io::copy(&mut file, &mut copy)?;
    copy.set_permissions(file.metadata()?.permissions())?;
    Ok(name)
}

fn folder_of(path: &Path) -> io::Result<&Path> {
    Ok(path.parent().ok_or(io::ErrorKind::IsADirectory)?)
}

#[cfg(target_os = "linux")]
mod nameless {
    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};
    use std::os::fd::AsRawFd;
    use std::{fs::File, io, path::Path};

    pub fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
        let file = File::from(open(folder, flags, Mode::from_raw_mode(0o666)).ok()?);
        Path::new(&handle(&file)).exists().then_some(file)
    }

    pub fn link(file: &File, name: &Path) -> io::Result<()> {
        let flags = AtFlags::SYMLINK_FOLLOW;
        Ok(linkat(CWD, handle(file), CWD, name, flags)?)
    }

    fn handle(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use std::{fs::File, io, path::Path};

    pub fn create(_: &Path) -> Option<File> {
        None
    }

    pub fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn a_draft_that_cannot_be_linked_is_copied() {
        let folder = tempfile::tempdir().unwrap();
        let mut file =
            nameless::create(folder.path()).unwrap_or_else(|| tempfile::tempfile().unwrap());
        file.write_all(b"whole").unwrap();
        let name = give_name(&file, folder.path(), |_, _| {
            Err(io::ErrorKind::PermissionDenied.into())
        })
        .unwrap();
        assert_eq!(fs::read(&name.0).unwrap(), b"whole");
    }
}
