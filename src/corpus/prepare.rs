//! Splitting and tokenising the raw sides of a corpus, once, for all the steps that follow.

use super::{Corpus, Prepared};
use crate::segment::language::check_languages;
use crate::{Context, Error, Format, Language, Result, Role, Segmenter, Sentence, discover};
use morphcut_corpus::pairs::{
    LinkFiles, PairBatch, PairFiles, PairRecord, PairStore, Pairs, Sides,
};
use morphcut_morph::english;
use morphcut_morph::splitter::{Purpose, Splitter, Workspace};
use morphcut_morph::tokenise::Protection;
use morphcut_runtime::parallel::map_in_order;

/// So many lines show whether the target is tokenised.
const SAMPLE_LINES: usize = 2000;

/// What is done to the target.
enum Target {
    /// Nothing: it is tokenised, or given links count its tokens.
    AsItStands,
    Tokenised(Protection),
    /// It is split by the source's scheme.
    Split(Box<Splitter>),
}

impl Corpus {
    /// Checks the corpus and splits a raw source. Unless given links count the target's tokens,
    /// that is prepared too. With a `discovery_seed`, a source in which nothing marks a morpheme is
    /// split by an analyser that is discovered in it.
    pub(crate) fn prepare(
        &self,
        discovery_seed: Option<u64>,
        context: &Context,
    ) -> Result<Prepared> {
        self.prepare_checked(self.check(context)?, discovery_seed, context)
    }

    /// The same, given what [`Self::check`] gave.
    pub(crate) fn prepare_checked(
        &self,
        (corpus, files): (Prepared, PairFiles),
        discovery_seed: Option<u64>,
        context: &Context,
    ) -> Result<Prepared> {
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
        corpus.split(&files, splitter, context)
    }
}

impl Prepared {
    /// The corpus in `files`, with its source split and its target ready for aligning.
    pub(crate) fn split(
        self,
        files: &PairFiles,
        mut splitter: Option<Splitter>,
        context: &Context,
    ) -> Result<Self> {
        if let Some(splitter) = &mut splitter {
            splitter.rules = files.parser.rules.clone();
            // Given links count the morphemes that `segment` gives, so the analyser must stay as it is.
            if !self.is_linked
                && let Some(adapted) = splitter.analyser.adapted(&files.source)?
            {
                splitter.analyser = adapted;
            }
        }
        let patterns = Vec::from_iter(splitter.iter().flat_map(Splitter::patterns));
        let scheme = splitter.as_ref().and_then(|source| source.scheme.clone());
        let target = match scheme.filter(|scheme| scheme.suits(Language::English)) {
            _ if self.is_linked => Target::AsItStands,
            Some(scheme) => {
                let mut english = Splitter::built_in(Language::English)?;
                english.scheme = Some(scheme);
                english.protect(&patterns, &[])?;
                Target::Split(english.into())
            }
            None if english::is_tokenised(files.target.lines()?.take(SAMPLE_LINES)?.text()) => {
                Target::AsItStands
            }
            None => {
                let name = files.target.name();
                context.note(format!("{name}: tokenising and lower-casing raw text"));
                Target::Tokenised(Protection::new(&patterns)?)
            }
        };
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
            match &splitter {
                Some(splitter) => splitter.split(source, Purpose::Tagging, workspace, sentence)?,
                None => files.parser.parse(source, files.format, sentence),
            }
            let tokens = &mut buffers.tokens;
            tokens.clear();
            match &target {
                Target::AsItStands => tokens.push_str(line),
                Target::Tokenised(protection) => english::tokenise(line, protection, tokens),
                Target::Split(splitter) => {
                    splitter.split(line, Purpose::Tagging, workspace, &mut buffers.english)?;
                    push_lower_case(&buffers.english, tokens);
                }
            }
            let cleaned = spacing.clean(tokens);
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
    english: Sentence,
    tokens: String,
}

/// A scheme's own tokens, such as `*Plu`, and addresses keep their case.
fn push_lower_case(sentence: &Sentence, out: &mut String) {
    for morpheme in sentence.morphemes() {
        match morpheme.role {
            Role::Stem if morpheme.pos != "X" => out.push_str(&morpheme.form.to_lowercase()),
            _ => out.push_str(morpheme.form),
        }
        out.push(' ');
    }
}
