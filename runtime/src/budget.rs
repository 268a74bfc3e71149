//! How much memory a job may use, and where it puts what does not fit.

use crate::{Error, ErrorKind, Result};
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Assumed where the system does not say how much memory it has.
const ASSUMED_MEMORY: u64 = 8 << 30;

/// A memory budget and a folder for scratch files.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Budget {
    /// Bytes of memory. The default is half of what the machine, its cgroup, `ulimit` or Slurm allows.
    pub memory: u64,
    /// The folder for scratch files. The default is the system's.
    pub tmp_dir: PathBuf,
    /// Set to cancel the job. It travels here because every long pass has the budget at hand.
    cancelled: Arc<AtomicBool>,
}

impl Default for Budget {
    fn default() -> Self {
        // Total memory, not free: the same command must give the same model tomorrow.
        let read = |path: &str| fs::read_to_string(path).unwrap_or_default();
        let limit = cgroup_limit(Path::new("/sys/fs/cgroup"), &read("/proc/self/cgroup"));
        let allowed = process_limit(&read("/proc/self/limits"));
        let granted = slurm_limit(|name| std::env::var(name).ok());
        let limit = [limit, allowed, granted].into_iter().flatten().min();
        let machine = machine_memory().unwrap_or(ASSUMED_MEMORY);
        Self {
            memory: machine.min(limit.unwrap_or(u64::MAX)) / 2,
            tmp_dir: std::env::temp_dir(),
            cancelled: Arc::default(),
        }
    }
}

impl Budget {
    #[doc(hidden)]
    pub fn cancel_by(&mut self, flag: Arc<AtomicBool>) {
        self.cancelled = flag;
    }

    /// Fails once the job is cancelled.
    #[doc(hidden)]
    pub fn proceed(&self) -> Result<()> {
        if !self.cancelled.load(Ordering::Relaxed) {
            return Ok(());
        }
        let cause = "the job was cancelled";
        Err(Error::new(ErrorKind::Cancelled, cause, "start it again"))
    }

    /// `percent` of the memory, in bytes.
    #[doc(hidden)]
    pub fn share(&self, percent: u64) -> usize {
        usize::try_from(self.memory / 100 * percent).unwrap_or(usize::MAX)
    }

    /// A file with no name, which the system frees however the program ends.
    #[doc(hidden)]
    pub fn scratch_file(&self) -> Result<File> {
        tempfile::tempfile_in(&self.tmp_dir).map_err(|error| self.scratch_error(&error))
    }

    /// Refuses a job that needs about so many `bytes` of scratch space, if the disk lacks them.
    #[doc(hidden)]
    pub fn require_scratch(&self, bytes: u64) -> Result<()> {
        let free = fs4::available_space(&self.tmp_dir).ok();
        let Some(free) = free.filter(|&free| free < bytes) else {
            return Ok(());
        };
        let cause = format!(
            "the job needs about {} MiB of scratch space, and this disk has {} MiB free",
            bytes.div_ceil(1 << 20),
            free >> 20
        );
        let remedy = "free some space, or point the option `tmp_dir` at a larger disk";
        Err(Error::new(ErrorKind::Io, cause, remedy).in_file(&self.tmp_dir.to_string_lossy()))
    }

    #[doc(hidden)]
    pub fn scratch_error(&self, error: &io::Error) -> Error {
        use io::ErrorKind::{FileTooLarge, QuotaExceeded, StorageFull};
        let remedy = match error.kind() {
            StorageFull | QuotaExceeded | FileTooLarge => {
                "the disk is full; free some space, or point the option `tmp_dir` at a larger disk"
            }
            _ => "point the option `tmp_dir` at a folder that exists and that you can write to",
        };
        let cause = format!("cannot keep scratch files here: {error}");
        Error::new(ErrorKind::Io, cause, remedy).in_file(&self.tmp_dir.to_string_lossy())
    }
}

/// Parses a size such as `2G`, `1.5GiB` or `500M`. Units are powers of 1024.
pub fn parse_size(text: &str) -> Option<u64> {
    let upper = text.trim().to_ascii_uppercase();
    let bare = upper.trim_end_matches('B').trim_end_matches('I');
    let power = "KMGT".chars().position(|unit| bare.ends_with(unit));
    let digits = &bare[..bare.len() - usize::from(power.is_some())];
    let number: f64 = digits.trim().parse().ok()?;
    let bytes = number * 1024f64.powi(power.map_or(0, |power| power as i32 + 1));
    (bytes >= 1.0 && bytes < u64::MAX as f64).then_some(bytes as u64)
}

/// Gives freed memory back to the system, between two phases that each fill the budget.
#[allow(unsafe_code)]
pub fn release_freed_memory() {
    // glibc keeps freed blocks resident, and the next phase's large vectors cannot reuse them.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: `malloc_trim` has no preconditions, and takes the allocator's own locks.
    unsafe {
        libc::malloc_trim(0);
    }
}

/// Runs `job`, and gives the process's peak resident bytes during it, where Linux tells them.
pub fn with_peak_memory<T>(job: impl FnOnce() -> T) -> (T, Option<u64>) {
    release_freed_memory();
    // See proc_pid_clear_refs(5): 5 starts the peak afresh.
    let is_reset = std::fs::write("/proc/self/clear_refs", "5").is_ok();
    let result = job();
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    (result, peak.and_then(parse_size).filter(|_| is_reset))
}

/// The lower of what `ulimit -v` and `ulimit -d` allow, unless both are unlimited.
fn process_limit(limits: &str) -> Option<u64> {
    let limit = |line: &str| {
        let values = line
            .strip_prefix("Max address space")
            .or(line.strip_prefix("Max data size"))?;
        values.split_whitespace().next()?.parse().ok()
    };
    limits.lines().filter_map(limit).min()
}

/// What a Slurm job was granted. Some clusters enforce it by polling, and not by a cgroup.
fn slurm_limit(variable: impl Fn(&str) -> Option<String>) -> Option<u64> {
    // The values count MiB, and 0 stands for all that the node has.
    let number = |name| {
        variable(name)?
            .trim()
            .parse::<u64>()
            .ok()
            .filter(|&number| number > 0)
    };
    let by_processor = || number("SLURM_MEM_PER_CPU")?.checked_mul(number("SLURM_CPUS_ON_NODE")?);
    number("SLURM_MEM_PER_NODE")
        .or_else(by_processor)?
        .checked_mul(1 << 20)
}

fn machine_memory() -> Option<u64> {
    let mut system = sysinfo::System::new();
    system.refresh_memory_specifics(sysinfo::MemoryRefreshKind::nothing().with_ram());
    Some(system.total_memory()).filter(|&bytes| bytes > 0)
}

/// The tightest limit on this process's cgroup or any above it, in version 1 or 2.
fn cgroup_limit(root: &Path, membership: &str) -> Option<u64> {
    let groups = membership.lines().filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        match controllers {
            "" => Some((root.to_owned(), group, &["memory.max", "memory.high"][..])),
            "memory" => Some((root.join("memory"), group, &["memory.limit_in_bytes"][..])),
            _ => None,
        }
    });
    let limits = groups.flat_map(|(root, group, files)| {
        let levels = Path::new(group)
            .ancestors()
            .map(move |level| root.join(level));
        let paths = levels.flat_map(move |folder| files.iter().map(move |file| folder.join(file)));
        paths.filter_map(|path| fs::read_to_string(path).ok()?.trim().parse().ok())
    });
    limits.min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_read_as_people_write_them() {
        assert_eq!(parse_size("2G"), Some(2 << 30));
        assert_eq!(parse_size("1.5 GiB"), Some(3 << 29));
        assert_eq!(parse_size("500mb"), Some(500 << 20));
        assert_eq!(parse_size("  2048 kB"), Some(2 << 20));
        for bad in ["", "G", "-1G", "0", "nan", "inf", "2X"] {
            assert_eq!(parse_size(bad), None, "{bad}");
        }
    }

    #[test]
    fn the_system_tells_its_memory() {
        assert!(machine_memory().is_some_and(|bytes| bytes > 64 << 20));
    }

    #[test]
    fn a_cap_on_the_address_space_is_read() {
        let limits = |soft: &str| {
            format!(
                "Max locked memory  64  64  bytes\nMax address space  {soft}  unlimited  bytes\n"
            )
        };
        assert_eq!(process_limit(&limits("1073741824")), Some(1 << 30));
        assert_eq!(process_limit(&limits("unlimited")), None);
        let both = limits("2000") + "Max data size  1000  unlimited  bytes\n";
        assert_eq!(process_limit(&both), Some(1000));
    }

    #[test]
    fn a_slurm_job_has_what_it_was_granted() {
        let limit = |set: &[(&str, &str)]| {
            slurm_limit(|name| {
                set.iter()
                    .find(|pair| pair.0 == name)
                    .map(|pair| pair.1.into())
            })
        };
        assert_eq!(limit(&[("SLURM_MEM_PER_NODE", "4096")]), Some(4 << 30));
        assert_eq!(
            limit(&[("SLURM_MEM_PER_CPU", "512"), ("SLURM_CPUS_ON_NODE", "4")]),
            Some(2 << 30)
        );
        assert_eq!(limit(&[("SLURM_MEM_PER_NODE", "0")]), None);
    }

    #[test]
    fn a_parent_cgroups_limit_binds_its_children() {
        let root = tempfile::tempdir().unwrap();
        fs::create_dir_all(root.path().join("jobs/mine")).unwrap();
        fs::write(root.path().join("jobs/memory.max"), "1000\n").unwrap();
        fs::write(root.path().join("jobs/mine/memory.max"), "max\n").unwrap();
        assert_eq!(cgroup_limit(root.path(), "0::/jobs/mine\n"), Some(1000));
        assert_eq!(cgroup_limit(root.path(), "0::/other\n"), None);
        fs::write(root.path().join("jobs/mine/memory.high"), "700\n").unwrap();
        assert_eq!(cgroup_limit(root.path(), "0::/jobs/mine\n"), Some(700));
    }
}
