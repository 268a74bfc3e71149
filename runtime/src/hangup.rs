//! Keeping SIGHUP ignored under `nohup`, so that a job outlives its terminal.

/// Calls `install`, which sets signal handlers, and leaves SIGHUP ignored if it was, as by `nohup`.
#[allow(unsafe_code)]
pub fn keeping_ignored<T>(install: impl FnOnce() -> T) -> T {
    #[cfg(unix)]
    // SAFETY: ignoring a signal runs no code in a handler.
    let ignore = || unsafe { libc::signal(libc::SIGHUP, libc::SIG_IGN) } == libc::SIG_IGN;
    #[cfg(not(unix))]
    let ignore = || false;
    let was_ignored = ignore();
    let installed = install();
    if was_ignored {
        ignore();
    }
    installed
}
