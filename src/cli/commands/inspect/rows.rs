//! The rows of names and values with which each description starts.

/// Appends a row, unless it has no value. Further lines of the value stand under its first.
pub fn push_row(text: &mut String, name: &str, value: &str) {
    if !value.is_empty() {
        let value = value.replace('\n', "\n            ");
        *text += &format!("{name:<12}{value}\n");
    }
}
