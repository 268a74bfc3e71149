//! What a run found: the contents of `report.json`.

use crate::links::LinkShapes;
use crate::ratio;
use serde::Serialize;

/// Declares a record that later versions may add fields to, with its constructor.
macro_rules! record {
    ($(#[$doc:meta])* $name:ident { $($(#[$field_doc:meta])* $field:ident: $kind:ty,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Serialize)]
        #[non_exhaustive]
        pub struct $name {
            $($(#[$field_doc])* pub $field: $kind,)*
        }

        impl $name {
            #[doc(hidden)]
            #[allow(clippy::too_many_arguments)]
            pub fn new($($field: $kind),*) -> Self {
                Self { $($field),* }
            }
        }
    };
}

record! {
    /// What a run found. Rates run from 0 to 1.
    Report {
        /// The training corpus at each stage.
        corpus: CorpusReport,
        /// The line near which its sides stop translating each other, if they do.
        misaligned_from_line: Option<u64>,
        /// The shapes of its links.
        links: LinkShapes,
        /// The tagger, and how it did on the pairs held back, unless nothing was to be deleted.
        tagger: Option<TaggerReport>,
        /// What deletion loses of each kind of affix.
        lost: Vec<LossReport>,
        /// The affixes deleted most.
        deleted: Vec<AffixReport>,
        /// The affixes glued most.
        glued: Vec<AffixReport>,
        /// What reordering does, if it was asked for.
        order: Option<OrderReport>,
        /// Each further file that was reduced.
        applied: Vec<AppliedReport>,
        /// Some of the pairs held back.
        examples: Vec<Example>,
    }
}

/// The size of a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Size {
    /// Running tokens.
    pub tokens: u64,
    /// Distinct tokens.
    pub types: u64,
}

/// One figure for each stage of the source text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct Stages<T> {
    /// For whole words.
    pub words: T,
    /// For all morphemes.
    pub morphemes: T,
    /// For the reduced text.
    pub reduced: T,
}

impl<T> Stages<T> {
    #[doc(hidden)]
    pub fn map<U>(&self, change: impl Fn(&T) -> U) -> Stages<U> {
        Stages {
            words: change(&self.words),
            morphemes: change(&self.morphemes),
            reduced: change(&self.reduced),
        }
    }
}

/// The training corpus at each stage.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CorpusReport {
    /// The name of the source file.
    pub file: String,
    /// How many sentence pairs it has.
    pub pairs: u64,
    /// The source's size.
    #[serde(flatten)]
    pub source: Stages<Size>,
    /// The target's size.
    pub target: Size,
    /// What the report calls the target: `English` or, in any other language, `target`.
    pub target_name: &'static str,
    /// Source tokens for each target token.
    pub length_ratios: Stages<f64>,
}

impl CorpusReport {
    #[doc(hidden)]
    pub fn new(
        file: String,
        pairs: u64,
        source: Stages<Size>,
        target: Size,
        target_name: &'static str,
    ) -> Self {
        Self {
            length_ratios: source.map(|size| ratio(size.tokens, target.tokens)),
            file,
            pairs,
            source,
            target,
            target_name,
        }
    }
}

record! {
    /// A tagger, and how it did on the pairs held back.
    TaggerReport {
        /// The pairs held back.
        held_out_pairs: u64,
        /// How many affixes those pairs have.
        affixes: u64,
        /// The share of those that it labels as their links do, if there are any.
        affix_accuracy: Option<f64>,
        /// The accuracy of giving each affix its commonest label, whatever the context.
        baseline_accuracy: Option<f64>,
        /// The probability above which an affix is deleted, unless the best path decides.
        threshold: Option<f32>,
        /// The feature cut-off that was used.
        min_count: u32,
        /// The iterations of training.
        iterations: u32,
        /// Why training stopped.
        stop: String,
    }
}

record! {
    /// The affixes of one kind that have a link, in the pairs held back.
    LossReport {
        /// The kind, such as `pronoun`.
        kind: String,
        /// How many have a link.
        linked: u64,
        /// How many of those are deleted all the same.
        deleted: u64,
    }
}

record! {
    /// What became of one affix in the training corpus.
    AffixReport {
        /// Its form.
        form: String,
        /// Its part of speech.
        pos: String,
        /// How often it occurs.
        total: u64,
        /// How often it was deleted.
        deleted: u64,
        /// How often it was glued to its stem.
        glued: u64,
    }
}

record! {
    /// A further file that was reduced.
    AppliedReport {
        /// The file's name.
        file: String,
        /// How many lines the file has.
        lines: u64,
        /// How many tokens it has at each stage.
        tokens: Stages<u64>,
        /// Those that the training corpus lacks at the same stage.
        unknown: Stages<u64>,
    }
}

record! {
    /// One pair, and what reduction did to it.
    Example {
        /// The morphemes of each word.
        words: Vec<Vec<ExampleMorpheme>>,
        /// The reduced source.
        reduced: String,
        /// The translation, tokenised.
        target: String,
    }
}

record! {
    /// One morpheme of an example.
    ExampleMorpheme {
        /// Its form.
        form: String,
        /// Whether it was deleted.
        deleted: bool,
        /// Whether it was glued to its stem.
        glued: bool,
        /// The tagger's probability that it has no link.
        probability: f32,
    }
}

record! {
    /// What reordering does to the pairs held back.
    OrderReport {
        /// How many pairs were held back.
        held_out_pairs: u64,
        /// The pairs of links that cross in the reduced text.
        crossing_links_before: u64,
        /// The pairs of links that cross once it is reordered.
        crossing_links: u64,
        /// A short pair that gains much.
        example: Option<OrderExample>,
    }
}

record! {
    /// One pair, and what reordering did to it.
    OrderExample {
        /// The reduced source.
        tokens: Vec<String>,
        /// The positions of those, in their new order.
        order: Vec<usize>,
        /// The target's tokens.
        target: Vec<String>,
        /// Each link's token and target token.
        links: Vec<[u32; 2]>,
    }
}
