//! Reading CoNLL-U with the lemmas, features and relations that training needs.

use morphcut_corpus::Upos;
use morphcut_corpus::conllu::{self, Id};
use morphcut_runtime::{Error, Result, Source, quote};

/// One syntactic word of a treebank.
#[derive(Clone, Debug)]
pub struct Row {
    /// Its spelling.
    pub form: String,
    /// Its dictionary form.
    pub lemma: String,
    /// Its part of speech.
    pub pos: Upos,
    /// Its tag in the treebank's own set.
    pub tag: String,
    /// The index of its head in the sentence.
    pub head: Option<usize>,
    /// Its relation to its head.
    pub relation: String,
    /// Whether it is written as one word with the row before it.
    pub attached: bool,
    features: String,
}

impl Row {
    /// Whether it has a feature such as `Number=Plur`.
    pub fn has(&self, feature: &str) -> bool {
        self.features.split('|').any(|listed| listed == feature)
    }
}

/// The sentences of a CoNLL-U file.
pub fn read(source: &Source) -> Result<Vec<Vec<Row>>> {
    let mut reader = source.lines()?;
    let mut sentences = Vec::new();
    let mut rows = Vec::new();
    let mut range = 0..0;
    while let Some(lines) = reader.next_lines()? {
        for (index, line) in lines.iter().enumerate() {
            if conllu::is_break(line) {
                sentences.push(std::mem::take(&mut rows));
                range = 0..0;
            } else {
                let row = parse_row(line, &mut range);
                rows.extend(row.map_err(|error| lines.locate(index, error))?);
            }
        }
    }
    sentences.push(rows);
    sentences.retain(|rows| !rows.is_empty());
    if sentences.is_empty() {
        let error = Error::input("the file has no sentences", "give a CoNLL-U treebank");
        return Err(error.in_file(source.name()));
    }
    Ok(sentences)
}

/// The word on a line, if it has one. A range tells which of the next are `attached`.
fn parse_row(line: &str, attached: &mut std::ops::Range<u64>) -> Result<Option<Row>> {
    let Some(row) = conllu::Row::parse(line)? else {
        return Ok(None);
    };
    let id = match row.id {
        Id::Word(id) => u64::from(id),
        Id::Range(first, last) => {
            *attached = u64::from(first) + 1..u64::from(last) + 1;
            return Ok(None);
        }
    };
    let pos = Upos::from_name(row.upos).ok_or_else(|| {
        let cause = format!("{} is no universal part of speech", quote(row.upos));
        Error::input(cause, "put a tag such as NOUN or VERB in the fourth column")
    })?;
    Ok(Some(Row {
        form: row.form.to_owned(),
        lemma: if row.lemma == "_" {
            row.form
        } else {
            row.lemma
        }
        .to_owned(),
        pos,
        tag: row.xpos.to_owned(),
        head: row.head.and_then(|id| (id as usize).checked_sub(1)),
        relation: row.relation.to_owned(),
        attached: attached.contains(&id),
        features: row.features.to_owned(),
    }))
}
