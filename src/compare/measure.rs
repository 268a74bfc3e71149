//! Putting one tagger to the test.

use crate::{Error, Kind, Result, Source, TagOptions, Tagger, Task};
use morphcut_corpus::Role;
use morphcut_corpus::columns::{Rows, for_each_sentence, map_sentences, width_of};
use morphcut_eval::bootstrap::score;
use morphcut_eval::comparison::{Answers, Entrant, TestSet};
use morphcut_models::Workspace;
use morphcut_runtime::output::Output;
use rustc_hash::FxHashSet;
use std::time::{Duration, Instant};

/// A small test set is tagged again until this has passed, and the quickest run counts.
const TIMING: Duration = Duration::from_millis(200);
/// A tagger that takes longer than this is timed as it is scored, since writing adds next to nothing.
const SLOW: Duration = Duration::from_secs(5);

/// The files on which every tagger is trained and scored.
pub(super) struct Trial {
    pub train: Option<Source>,
    dev: Option<Source>,
    /// The file that `test` was read from.
    pub file: Source,
    pub test: TestSet,
    width: usize,
}

/// A tagger's labels for the test set.
pub(super) struct Labelled {
    names: Vec<String>,
    paths: Vec<Vec<usize>>,
}

impl Labelled {
    pub fn spelt(&self) -> Answers<'_> {
        let spell = |path: &Vec<usize>| path.iter().map(|&label| &*self.names[label]).collect();
        self.paths.iter().map(spell).collect()
    }
}

pub(super) struct Measured {
    pub entrant: Entrant,
    pub answers: Labelled,
    /// How many sentences the tagger was trained on.
    pub sentences: u64,
    /// The variance of its prior, if it is a CRF.
    pub variance: Option<f64>,
}

impl Trial {
    pub fn new(train: Option<Source>, file: Source, dev: Option<Source>) -> Result<Self> {
        let mut test = TestSet::default();
        let mut reader = file.lines()?;
        let mut width = None;
        while let Some(lines) = reader.arrived_sentences(usize::MAX)? {
            width = width.or(width_of(&lines)?);
            for_each_sentence(&lines, width.unwrap_or(0), |rows, _| {
                if rows.is_empty() {
                    Ok(())
                } else {
                    rows.cleaned(rows.look_labelled_for_deletion(), |rows| test.add(rows))
                }
            })?;
        }
        if test.sizes().iter().all(|&size| size == 0) {
            let remedy = "give labelled columns, with affixes if they have roles";
            return Err(Error::input("there is nothing to score", remedy).in_file(file.name()));
        }
        dev.as_ref().map(Source::count_lines).transpose()?;
        Ok(Self {
            train,
            dev,
            file,
            test,
            width: width.unwrap_or(0),
        })
    }

    /// The test set's stems that the training file lacks, if there is one.
    /// Also refuses a test set with too few columns.
    pub fn unseen_stems(&self, task: Option<Task>) -> Result<Option<FxHashSet<&str>>> {
        let Some(train) = &self.train else {
            return Ok(None);
        };
        let columns = morphcut_features::TrainingRows::open(train, task)?
            .shape
            .columns();
        self.require_columns(columns)?;
        let stems: FxHashSet<&str> = self
            .test
            .sentences
            .iter()
            .flatten()
            .map(|token| &*token.stem)
            .collect();
        let mut unseen = stems.clone();
        let visit = |(): &mut (), seen: &mut Vec<_>, rows: Rows<'_>, _| {
            rows.cleaned(self.test.has_roles, |rows| {
                for row in 0..rows.len() {
                    if !self.test.has_roles || rows.role(row)? == Role::Stem {
                        seen.extend(stems.get(rows.cell(row, 0)).copied());
                    }
                }
                Ok(())
            })
        };
        map_sentences(train, visit, |seen: Vec<&str>| {
            for stem in seen {
                unseen.remove(stem);
            }
            Ok(())
        })?;
        Ok(Some(unseen))
    }

    fn require_columns(&self, columns: usize) -> Result<()> {
        if self.width > columns {
            return Ok(());
        }
        let cause = format!(
            "the rows have {} columns, but scoring needs {columns} and the label",
            self.width
        );
        Err(
            Error::input(cause, "give the columns that the taggers are trained on")
                .in_file(self.file.name()),
        )
    }

    pub fn label(&self, tagger: &Tagger) -> Result<Labelled> {
        self.require_columns(tagger.model.settings().columns)?;
        let mut paths = Vec::new();
        let visit = |workspace: &mut Workspace, paths: &mut Vec<_>, rows: Rows<'_>, _| {
            if !rows.is_empty() {
                paths.push(tagger.model.lattice(rows, workspace)?.best_labels());
            }
            Ok(())
        };
        map_sentences(&self.file, visit, |batch| {
            paths.extend(batch);
            Ok(())
        })?;
        Ok(Labelled {
            names: tagger.labels().to_vec(),
            paths,
        })
    }

    /// The score that taggers are ranked by.
    pub fn score(&self, answers: &Labelled) -> f64 {
        score(&self.test.run(&answers.spelt()))
    }

    pub fn measure(&self, name: &str, tagger: &Tagger) -> Result<Measured> {
        let started = Instant::now();
        let answers = self.label(tagger)?;
        let began = Instant::now();
        let mut quickest = Some(began - started)
            .filter(|&time| time > SLOW)
            .unwrap_or(Duration::MAX);
        while quickest == Duration::MAX || quickest <= SLOW && began.elapsed() < TIMING {
            let started = Instant::now();
            tagger.tag(&self.file, &TagOptions::default(), std::io::sink())?;
            quickest = quickest.min(started.elapsed());
        }
        let tokens: usize = self.test.sentences.iter().map(Vec::len).sum();
        let dev = self
            .dev
            .as_ref()
            .map(|dev| tagger.evaluate(dev))
            .transpose()?;
        let entrant = Entrant {
            name: name.to_owned(),
            kind: tagger.kind().to_string(),
            dev_accuracy: dev.map(|scores| {
                scores
                    .affix_accuracy
                    .or(scores.chunk_f1)
                    .unwrap_or(scores.accuracy)
            }),
            tokens_per_second: tokens as f64 / quickest.as_secs_f64(),
            model_bytes: Output::collect(|output| tagger.write(output))?.len() as u64,
            ..Entrant::default()
        };
        let sentences = tagger.training().map_or(0, |training| training.sentences);
        let variance = tagger
            .training()
            .filter(|_| tagger.kind() == Kind::Crf)
            .map(|training| training.variance.unwrap_or(f64::INFINITY));
        Ok(Measured {
            entrant,
            answers,
            sentences,
            variance,
        })
    }
}
