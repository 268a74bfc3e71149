//! Measuring what each scheme does to a Persian-English corpus.

use crate::align::{Linker, Linking};
use crate::corpus::Prepared;
use crate::segment::language::check_languages;
use crate::{
    Context, Corpus, Encoding, Error, Format, Language, Result, SegmentOptions, Source,
    Symmetrisation, segment,
};
use morphcut_corpus::Sentence;
use morphcut_corpus::pairs::Pair;
use morphcut_eval::html;
use morphcut_eval::links::ShapeTally;
use morphcut_eval::schemes::{SchemeRow, to_csv};
use morphcut_eval::vocabulary::Vocabulary;
use morphcut_morph::schemes::Scheme;
use morphcut_morph::splitter::{Purpose, Splitter, Workspace};
use morphcut_runtime::input::require_one_stdin;
use morphcut_runtime::output::{Output, create_folder};
use std::path::Path;

/// What to measure.
pub(crate) struct Survey {
    pub corpus: Corpus,
    /// Text in which to count unknown tokens.
    pub test: Option<Source>,
    /// Names of schemes or of their files. With none, all the built-in ones are taken.
    pub schemes: Vec<String>,
    /// The encoding of the scheme files.
    pub encoding: Option<Encoding>,
    pub links_for: Symmetrisation,
}

impl Survey {
    /// Writes the table and its page to `folder`, and returns the table.
    pub fn write(mut self, folder: &Path, context: &Context) -> Result<Vec<u8>> {
        if self.schemes.is_empty() {
            self.schemes.extend(Scheme::names().map(str::to_owned));
        }
        let mut schemes = vec![Scheme::parse("words", "")?];
        for name in &self.schemes {
            schemes.push(segment::scheme(name, self.encoding)?);
        }
        self.corpus.format = Some(Format::Tokens);
        self.corpus.expect(Language::Persian);
        let inputs = self.corpus.inputs().chain(&self.test);
        require_one_stdin(inputs.clone())?;
        let test = self.test.as_ref();
        let test = test
            .map(|test| test.rereadable(&context.budget))
            .transpose()?;
        let (corpus, files) = self.corpus.check(context)?;
        let mut splitter = SegmentOptions::from(Language::Persian).splitter(&context.budget)?;
        // The usual remedies name --lang, which this command lacks.
        let remedy =
            "schemes are for Persian in the option `source` and English in the option `target`";
        let other_language = |error: Error| Error::input(error.to_string(), remedy);
        check_languages(&files.source, &files.target, &splitter).map_err(other_language)?;
        create_folder(folder)?;
        let open = |name| Output::create(&folder.join(name), inputs.clone());
        let mut table = open("schemes.csv")?;
        let mut page = open("schemes.html")?;
        let mut rows = Vec::new();
        for scheme in schemes {
            context.note(format!("scheme {}", scheme.name()));
            splitter.scheme = Some(scheme);
            let adapted = corpus.adapted(splitter.clone(), &files)?;
            let split = corpus.clone().split(&files, Some(adapted), context)?;
            rows.push(measure(
                &split,
                &splitter,
                test.as_ref(),
                self.links_for,
                context,
            )?);
        }
        let csv = to_csv(&rows);
        table.write(&csv)?;
        page.write(html::schemes(&self.corpus.source.file_name(), &rows).as_bytes())?;
        table.commit().and_then(|()| page.commit())?;
        Ok(csv)
    }
}

#[derive(Default)]
struct Counts {
    source: Vocabulary,
    target: Vocabulary,
    shapes: ShapeTally,
}

/// Aligns a corpus that was split by the splitter's scheme, and counts its tokens and links.
fn measure(
    corpus: &Prepared,
    splitter: &Splitter,
    test: Option<&Source>,
    links_for: Symmetrisation,
    context: &Context,
) -> Result<SchemeRow> {
    let visit = |counts: &mut Counts, pair: &Pair<'_>, linking: &Linking<'_>| {
        pair.sentence
            .morphemes()
            .for_each(|morpheme| counts.source.add([morpheme.form], None));
        pair.target
            .iter()
            .for_each(|&token| counts.target.add([token], None));
        let links = linking.links(pair, links_for).unwrap_or_default();
        counts
            .shapes
            .add(&links, pair.sentence.positions(), pair.target.len());
        Ok(())
    };
    let mut all = Counts::default();
    Linker::new(corpus, context)?.for_each(
        "aligning",
        context,
        visit,
        |part| part,
        |part| {
            all.source.merge(part.source);
            all.target.merge(part.target);
            all.shapes.merge(part.shapes);
            Ok(())
        },
    )?;
    let test = test
        .map(|test| count_test(test, splitter, &all.source))
        .transpose()?;
    let source = all.source.size();
    let target = all.target.size();
    let shapes = all.shapes.shapes();
    Ok(SchemeRow {
        scheme: splitter
            .scheme
            .as_ref()
            .map_or("", |scheme| scheme.name())
            .to_owned(),
        source_tokens: source.tokens,
        source_types: source.types,
        target_tokens: target.tokens,
        target_types: target.types,
        test_tokens: test.as_ref().map(|test| test.size().tokens),
        unknown_tokens: test.as_ref().map(Vocabulary::unknown),
        one_to_one: shapes.one_to_one,
        one_to_many: shapes.one_to_many,
        many_to_one: shapes.many_to_one,
        many_to_many: shapes.many_to_many,
        unlinked: shapes.unlinked,
    })
}

fn count_test(test: &Source, splitter: &Splitter, known: &Vocabulary) -> Result<Vocabulary> {
    let mut reader = test.lines()?;
    let mut counts = Vocabulary::default();
    let mut workspace = Workspace::default();
    let mut sentence = Sentence::default();
    while let Some(lines) = reader.next_lines()? {
        for line in lines.iter() {
            splitter.split(line, Purpose::Tagging, &mut workspace, &mut sentence)?;
            sentence
                .morphemes()
                .for_each(|morpheme| counts.add([morpheme.form], Some(known)));
        }
    }
    Ok(counts)
}
