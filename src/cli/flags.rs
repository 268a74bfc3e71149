//! Naming options as flags. The library names them as Rust and Python callers know them.

const MARK: &str = "the option `";

/// A message with each "the option `swap_links`" as `--swap-links`, and "the option `lang=ar`" as
/// `--lang ar`.
pub fn with_flags(message: &str) -> String {
    let mut parts = message.split(MARK);
    let mut out = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let (option, rest) = part.split_once('`').unwrap_or((part, ""));
        let (name, value) = option.split_at(option.find('=').unwrap_or(option.len()));
        let flag = name.replace('_', "-") + &value.replacen('=', " ", 1);
        out.extend(["--", &flag, rest]);
    }
    out
}
