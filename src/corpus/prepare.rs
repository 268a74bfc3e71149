//! Splitting and tokenising the raw sides of a corpus, once, for all the steps that follow.

use super::target::{Target, TargetBuffers};
use super::{Corpus, Prepared};
use crate::segment::language::check_languages;
use crate::{Context, Error, Format, Result, Segmenter, Sentence, discover};
use morphcut_corpus::pairs::{
    LinkFiles, PairBatch, PairFiles, PairRecord, PairStore, Pairs, Sides,
};
use morphcut_morph::splitter::{Purpose, Splitter, Workspace};
use morphcut_runtime::parallel::map_in_order;

impl Corpus {
    /// Checks the corpus and splits a raw source. Unless given links count the target's tokens,
    /// that is prepared too. With a `discovery_seed`, a source in which nothing marks a morpheme is
    /// split by an analyser that is discovered in it.
    pub(crate) fn prepare(
        &self,
        discovery_seed: Option<u64>,
        context: &Context,
    ) -> Result<Prepared> {
        let (corpus, files) = self.check(context)?;
        self.prepare_checked(corpus, &files, discovery_seed, context)
    }

    /// The same, given what [`Self::check`] gave.
    pub(crate) fn prepare_checked(
        &self,
        corpus: Prepared,
        files: &PairFiles,
        discovery_seed: Option<u64>,
        context: &Context,
    ) -> Result<Prepared> {
        if let Some(segmenter) = self.fixed_segmenter(files) {
            return corpus.split(files, Some(Splitter::clone(&segmenter.0)), context);
        }
        let raw = self.raw.as_ref();
        let mut splitter = raw.map(|raw| raw.splitter(&context.budget)).transpose()?;
        // A user's own analyser may be for any dialect.
        if let Some(splitter) = &splitter
            && raw.is_some_and(|raw| raw.analyser.is_none())
        {
            check_languages(&files.source, &files.target, splitter)?;
        }
        if let Some(seed) =
            discovery_seed.filter(|_| raw.is_none() && files.format == Format::Tokens)
        {
            if corpus.is_linked {
                let cause = "nothing marks a morpheme, and the links cannot count ones yet to be discovered";
                let remedy = "give the option `lang` or the option `analyser` as when the links were made, give the option `format` for \
                              analysed text, or leave out the option `links`";
                return Err(Error::input(cause, remedy).in_file(files.source.name()));
            }
            splitter = Some(discover::splitter_for(&files.source, seed, context)?);
        }
        let splitter = splitter.map(|splitter| corpus.adapted(splitter, files));
        corpus.split(files, splitter.transpose()?, context)
    }

    /// The segmenter that came with a saved aligner, if the source is text for it to split.
    pub(crate) fn fixed_segmenter(&self, files: &PairFiles) -> Option<&Segmenter> {
        let is_raw = self.format.is_none() && files.format == Format::Tokens;
        self.segmenter.as_ref().filter(|_| is_raw)
    }
}

impl Prepared {
    /// `splitter` with the corpus's rules, having counted the words of its source.
    pub(crate) fn adapted(&self, mut splitter: Splitter, files: &PairFiles) -> Result<Splitter> {
        splitter.rules = files.parser.rules.clone();
        // Given links count the morphemes that `segment` gives, so the analyser must stay as it is.
        if !self.is_linked
            && let Some(adapted) = splitter.analyser.adapted(&files.source)?
        {
            splitter.analyser = adapted;
        }
        Ok(splitter)
    }

    /// What is done to the target in `files`, when `splitter` cuts the source.
    pub(crate) fn target(&self, files: &PairFiles, splitter: Option<&Splitter>) -> Result<Target> {
        if self.is_linked {
            return Ok(Target::AsItStands);
        }
        Target::choose(&files.target, splitter)
    }

    /// The corpus in `files`, with its source split and its target ready for aligning.
    pub(crate) fn split(
        self,
        files: &PairFiles,
        splitter: Option<Splitter>,
        context: &Context,
    ) -> Result<Self> {
        let target = self.target(files, splitter.as_ref())?;
        if let Target::Tokenised(_) = target {
            let name = files.target.name();
            context.note(format!("{name}: tokenising and lower-casing raw text"));
        }
        if splitter.is_none() && matches!(target, Target::AsItStands) {
            return Ok(self);
        }
        let spacing = files.parser.spacing;
        let step = if splitter.is_some() {
            "segmenting"
        } else {
            "tokenising"
        };
        let rewrite = |buffers: &mut Buffers, source: &str, line: &str, record: &mut PairRecord| {
            let (workspace, sentence) = (&mut buffers.workspace, &mut buffers.sentence);
            record.keeps_spans = self.spans.is_some();
            let purpose = self.spans.map_or(Purpose::Tagging, Purpose::Locating);
            match &splitter {
                Some(splitter) => splitter.split(source, purpose, workspace, sentence)?,
                None => files.parser.parse(source, files.format, sentence),
            }
            let cleaned = spacing.clean(target.tokens(line, false, &mut buffers.target)?);
            record.push(sentence, &Vec::from_iter(spacing.tokens(&cleaned)), None);
            Ok(())
        };
        Ok(Self {
            pairs: self.rewritten(step, context, rewrite)?,
            format: self.format.filter(|_| splitter.is_none()),
            segmenter: splitter.map(Segmenter::of),
            ..self
        })
    }

    /// The pairs that `rewrite` makes of each source line and its target line, in scratch.
    pub(crate) fn rewritten<State: Default>(
        &self,
        step: &str,
        context: &Context,
        rewrite: impl Fn(&mut State, &str, &str, &mut PairRecord) -> Result<()> + Sync,
    ) -> Result<Pairs> {
        let work = |state: &mut State, batch: PairBatch<'_>| {
            let Sides::Text(source, target, _) = &batch.sides else {
                unreachable!("only a corpus in files is rewritten");
            };
            let mut record = PairRecord::default();
            for (source, target) in source.lines().iter().zip(target.iter()) {
                rewrite(state, source, target, &mut record)?;
            }
            Ok(record.finish())
        };
        let unlinked = Pairs {
            links: LinkFiles::default(),
            ..self.pairs.clone()
        };
        let mut reader = unlinked.open()?;
        let mut store = PairStore::new(&context.budget);
        let mut done = 0;
        let write = |record: (Vec<u8>, usize)| {
            done += record.1 as u64;
            context.progress(step, done, Some(self.pairs.count));
            store.push(record)
        };
        map_in_order(|| reader.next_batch(), work, write)?;
        let Pairs { names, links, .. } = self.pairs.clone();
        Ok(Pairs::of_store(store, names, links))
    }
}

#[derive(Default)]
struct Buffers {
    workspace: Workspace,
    sentence: Sentence,
    target: TargetBuffers,
}
