//! Files of sentence pairs with gold links: source, target and links, separated by tabs.

use crate::{Error, Result, Source};
use morphcut_corpus::links::Numbering;
use morphcut_corpus::normalise::Spacing;
use morphcut_corpus::pairs::{Pair, PairFiles};
use morphcut_corpus::{Links, Sentence};
use morphcut_phrases::bootstrap::Part;
use rustc_hash::FxHashMap;

pub(super) struct Annotated {
    pub source: Sentence,
    pub target: String,
    pub links: Links,
    pub part: Part,
}

#[derive(Default)]
pub(super) struct GoldFiles {
    pub pairs: Vec<Annotated>,
    by_text: FxHashMap<String, usize>,
}

impl GoldFiles {
    /// Adds a file whose source is in the corpus's form. A repeated pair counts once.
    pub fn read(&mut self, file: &Source, part: Part, corpus: &PairFiles) -> Result<()> {
        let mut has_links = false;
        for line in file.lines()?.numbered() {
            let (number, line) = line?;
            if line.trim().is_empty() {
                continue;
            }
            let pair = parse(&line, part, corpus).map_err(|e| e.at(file.name(), number))?;
            has_links |= !pair.links.is_empty();
            let target: Vec<&str> = pair.target.split_whitespace().collect();
            let known = self.by_text.entry(key(&pair.source, &target));
            if *known.or_insert(self.pairs.len()) == self.pairs.len() {
                self.pairs.push(pair);
            }
        }
        let empty = || Error::input("there are no gold links", LAYOUT).in_file(file.name());
        has_links.then_some(()).ok_or_else(empty)
    }

    /// The index of the gold pair with the same text as `pair`, if there is one.
    pub fn find(&self, pair: &Pair<'_>) -> Option<usize> {
        if self.pairs.is_empty() {
            return None;
        }
        self.by_text.get(&key(pair.sentence, pair.target)).copied()
    }
}

const LAYOUT: &str = "write each pair as its source, its target and links such as `0-0 2-1`, \
                      with tabs between; links count tokens from 0, source first";

fn key(source: &Sentence, target: &[&str]) -> String {
    [forms(source).join(" "), target.join(" ")].join("\t")
}

fn parse(line: &str, part: Part, corpus: &PairFiles) -> Result<Annotated> {
    let cells: Vec<&str> = line.split('\t').collect();
    let [text, target, links] = cells[..] else {
        let cause = format!("expected 3 columns, and found {}", cells.len());
        return Err(Error::input(cause, LAYOUT));
    };
    let mut source = Sentence::default();
    corpus.parser.parse(text, corpus.format, &mut source);
    let links = Links::parse(links, Numbering::default())?;
    let sources = source.positions();
    let targets = target.split_whitespace().count();
    if let Some(link) = links.out_of_range(sources, targets) {
        let cause = format!(
            "link {}-{} does not fit a pair of {sources} and {targets} tokens",
            link.source, link.target
        );
        return Err(Error::input(cause, LAYOUT));
    }
    Ok(Annotated {
        links: links.among_morphemes(&source),
        source,
        target: Spacing::Unicode.clean(target).into_owned(),
        part,
    })
}

pub(super) fn forms(sentence: &Sentence) -> Vec<&str> {
    sentence.morphemes().map(|morpheme| morpheme.form).collect()
}
