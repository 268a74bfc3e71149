//! Putting users' text and numbers into messages.

/// Direction marks, zero-width spaces and soft hyphens, which show nothing even alone.
/// Not the half-space, which some languages spell with.
pub fn is_unseen(c: char) -> bool {
    matches!(c,
        '\u{ad}' | '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}'
        | '\u{202a}'..='\u{202e}' | '\u{2060}' | '\u{2066}'..='\u{2069}' | '\u{feff}')
}

/// Quotes a user's text for a message: short, and with what would not show spelt out.
pub fn quote(text: &str) -> String {
    let visible = |c: char| match c {
        '\t' => "<TAB>".to_owned(),
        _ if c.is_control() || is_unseen(c) || c.is_whitespace() && c != ' ' => {
            format!("<U+{:04X}>", u32::from(c))
        }
        _ => c.to_string(),
    };
    let mut chars = text.chars();
    let start: String = chars.by_ref().take(40).map(visible).collect();
    let more = chars.next().map_or("", |_| "…");
    format!("`{start}{more}`")
}

/// A text for a terminal, with control characters other than line ends and tabs spelt out.
pub fn harmless(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() && c != '\n' && c != '\t' {
            shown += &format!("<U+{:04X}>", u32::from(c));
        } else {
            shown.push(c);
        }
    }
    shown
}

/// A count with its thousands set off.
pub fn with_commas(count: u64) -> String {
    match count {
        0..1000 => count.to_string(),
        _ => format!("{},{:03}", with_commas(count / 1000), count % 1000),
    }
}

/// A number of bytes, in a unit that suits it.
pub fn size(bytes: u64) -> String {
    match bytes {
        0..0x10_0000 => format!("{} KiB", bytes.div_ceil(1 << 10)),
        _ => format!("{:.1} MiB", bytes as f64 / f64::from(1 << 20)),
    }
}
