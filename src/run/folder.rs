//! A run's output files: all opened before the work, and put in place together after it.

use crate::{Error, Result, Source};
use morphcut_runtime::output::{Output, create_folder};
use std::path::Path;

pub(super) struct Folder {
    pub model: Output,
    pub target: Output,
    pub json: Output,
    pub html: Output,
    /// One for each text to reduce.
    pub reduced: Vec<Output>,
}

impl Folder {
    pub fn create<'a, 'b>(
        path: &Path,
        texts: impl Iterator<Item = &'b Source>,
        inputs: impl Iterator<Item = &'a Source> + Clone,
    ) -> Result<Self> {
        let mut names: Vec<String> = Vec::new();
        for text in texts {
            let name = format!("{}.reduced", text.file_name());
            if names.contains(&name) {
                let cause = format!("another input would also be written to {name}");
                return Err(
                    Error::options(cause, "give the files different names").in_file(text.name())
                );
            }
            names.push(name);
        }
        create_folder(path)?;
        let open = |name: &str| Output::create(&path.join(name), inputs.clone());
        Ok(Self {
            model: open("tagger.model")?,
            target: open("target.tok")?,
            json: open("report.json")?,
            html: open("report.html")?,
            reduced: names.iter().map(|name| open(name)).collect::<Result<_>>()?,
        })
    }

    pub fn commit(self) -> Result<()> {
        let others = [self.model, self.target, self.json, self.html];
        self.reduced
            .into_iter()
            .chain(others)
            .try_for_each(Output::commit)
    }
}
