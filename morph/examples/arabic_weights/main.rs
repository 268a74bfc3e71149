//! Rebuilds the Arabic analyser that ships.
//!
//! ```text
//! cargo run --release -p morphcut-morph --example arabic_weights -- DATA OUT [ARTICLE]
//! ```
//!
//! `ARTICLE`, from 1, is a WikiNews article to leave out, for cross-validation. A fifth of the
//! names are then left out too, and `OUT.names` lists each name after `kept` or `left`.

mod recipe;

use std::error::Error;
use std::path::Path;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (data, out, held_out) = match &arguments[..] {
        [data, out] => (data, out, None),
        [data, out, article] => (data, out, Some(article.parse()?)),
        _ => return Err("usage: arabic_weights DATA OUT [ARTICLE]".into()),
    };
    if held_out.is_some() {
        let (kept, left) = recipe::names(Path::new(data))?;
        let kept = kept.iter().map(|name| format!("kept {name}\n"));
        let lines = kept.chain(left.iter().map(|name| format!("left {name}\n")));
        std::fs::write(format!("{out}.names"), lines.collect::<String>())?;
    }
    let analyser = recipe::train(Path::new(data), held_out.as_slice())?;
    Ok(std::fs::write(out, analyser.to_bytes()?)?)
}
