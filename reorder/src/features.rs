//! What the classifier sees of two words: themselves, their neighbours, the chunks or the siblings
//! that hold them, and what stands between.
//!
//! Stored weights depend on every hash here, and on the order of the templates.

use crate::chunks::{Chunk, chunks};
use crate::line::TaggedLine;
use crate::syntax::Syntax;
use crate::tag;
use crate::word::{Symbol, Word};
use morphcut_corpus::Upos;
use morphcut_corpus::clause::Pause;
use morphcut_train::logistic::Feature;

/// The longest runs of tags and of chunks that are features as a whole.
const TAG_RUN: usize = 5;
const CHUNK_RUN: usize = 6;
const MARKER_RUN: usize = 3;

/// The most features that a pair has: as words, as morphemes, and in a tree.
const MOST_FEATURES: usize = 64;

/// The features of one pair of words.
pub struct PairFeatures {
    all: [Feature; MOST_FEATURES],
    count: usize,
}

impl PairFeatures {
    /// Adds the next template's feature.
    #[inline(always)]
    fn add<const N: usize>(&mut self, parts: [u32; N]) {
        self.all[self.count] = hash(self.count as u32, &parts);
        self.count += 1;
    }
}

impl Default for PairFeatures {
    fn default() -> Self {
        Self {
            all: [0; MOST_FEATURES],
            count: 0,
        }
    }
}

impl std::ops::Deref for PairFeatures {
    type Target = [Feature];

    fn deref(&self) -> &[Feature] {
        &self.all[..self.count]
    }
}

/// What one word brings to the features.
#[derive(Clone, Copy, Default)]
struct View {
    tag: u32,
    class: Symbol,
    form: Symbol,
    chunk: usize,
    /// The nearest verb or clause boundary before the word, and the nearest after it.
    landmarks: [Symbol; 2],
    /// How many of each kind of [`Between`] come before it.
    before: Between,
}

/// Counts of commas, stops, coordinators, subordinators and prepositions, in that order.
type Between = [u32; 5];

/// A sentence, prepared for asking about its pairs of words.
pub struct Features<'a> {
    words: &'a [Word],
    /// The words and the chunks, each with a blank at both ends so that all have neighbours.
    views: Vec<View>,
    chunks: Vec<Chunk>,
    verbs_before: Vec<u32>,
}

impl<'a> Features<'a> {
    pub fn new(sentence: &'a TaggedLine) -> Self {
        let words = &sentence.words[..];
        let (inner, numbers) = chunks(words);
        let mut views = vec![View::default(); words.len() + 2];
        let mut before = Between::default();
        let mut landmark = 0;
        for ((view, word), chunk) in views[1..].iter_mut().zip(words).zip(numbers) {
            *view = View {
                tag: tag::number(word.tag),
                class: word.class,
                form: word.form,
                chunk: chunk + 1,
                landmarks: [landmark, 0],
                before,
            };
            let counts = before.iter_mut().zip(kinds(word));
            counts.for_each(|(count, is)| *count += u32::from(is));
            landmark = as_landmark(word).unwrap_or(landmark);
        }
        landmark = 0;
        for (view, word) in views[1..].iter_mut().zip(words).rev() {
            view.landmarks[1] = landmark;
            landmark = as_landmark(word).unwrap_or(landmark);
        }
        let chunks = [&[Chunk::default()], &inner[..], &[Chunk::default()]].concat();
        let verbs_before = chunks.iter().scan(0, |count, chunk| {
            let after = *count + u32::from(chunk.is_verbal);
            Some(std::mem::replace(count, after))
        });
        Self {
            words,
            views,
            verbs_before: verbs_before.collect(),
            chunks,
        }
    }

    /// The head of the chunk that holds `word`.
    pub fn chunk_head(&self, word: usize) -> usize {
        self.chunks[self.views[word + 1].chunk].head_position
    }

    /// The features that say whether a word has a link at all.
    pub fn of_word(&self, word: usize) -> [Feature; 6] {
        let [before, word, after] = [0, 1, 2].map(|offset| &self.views[word + offset]);
        [
            hash(!0, &[word.tag]),
            hash(!1, &[word.form]),
            hash(!2, &[before.class, word.class]),
            hash(!3, &[word.class, after.class]),
            hash(!4, &[before.form, word.form]),
            hash(!5, &[word.form, after.form]),
        ]
    }

    /// Replaces `out` with the features of two words, the `left` one before the `right`.
    pub fn of_pair(
        &self,
        [left, right]: [usize; 2],
        syntax: Option<&Syntax>,
        out: &mut PairFeatures,
    ) {
        let [before_a, a, after_a] = [0, 1, 2].map(|offset| &self.views[left + offset]);
        let [before_b, b, after_b] = [0, 1, 2].map(|offset| &self.views[right + offset]);
        let [before_x, x, after_x] = [0, 1, 2].map(|offset| &self.chunks[a.chunk + offset - 1]);
        let [before_y, y, after_y] = [0, 1, 2].map(|offset| &self.chunks[b.chunk + offset - 1]);
        let distance = size_bin(right - left);
        let apart = size_bin(b.chunk - a.chunk);
        let [commas, stops, ands, subordinators, prepositions] =
            std::array::from_fn(|kind| b.before[kind] - a.before[kind]);
        let verbs = self.verbs_before[b.chunk].saturating_sub(self.verbs_before[a.chunk + 1]);
        let between = [verbs, commas, stops, ands, subordinators].map(|count| count.min(2));
        let between = hash(0, &between);
        // One small number for how far apart the two are in the clause.
        let gap = match (stops > 0, verbs + subordinators > 0, commas + ands > 0) {
            (true, ..) => 0,
            (_, true, true) => 1,
            (_, true, false) => 2,
            (_, false, true) => 3,
            _ => 4 + u32::from(apart == 0),
        };
        let run = &self.chunks[a.chunk..=b.chunk];
        let tags = sequence(&self.views[left + 1..right + 2], TAG_RUN, |view| view.tag);
        let near = |form| if right - left <= TAG_RUN { form } else { 0 };
        out.count = 0;
        out.add([distance, apart, gap]);
        out.add([a.tag, b.tag, distance, gap]);
        out.add([a.tag, b.tag, between]);
        out.add([a.tag, b.tag, prepositions.min(3), gap]);
        out.add([a.class, b.class, gap]);
        out.add([a.form, b.tag, gap]);
        out.add([a.tag, b.form, gap]);
        out.add([a.form, distance]);
        out.add([b.form, distance]);
        out.add([near(a.form), near(b.form)]);
        out.add([before_a.tag, a.tag, after_a.tag, b.tag, gap]);
        out.add([a.tag, before_b.tag, b.tag, after_b.tag, gap]);
        out.add([before_a.class, a.class, gap]);
        out.add([a.class, after_a.class, gap]);
        out.add([before_b.class, b.class, gap]);
        out.add([b.class, after_b.class, gap]);
        out.add([before_a.form, a.form]);
        out.add([a.form, after_a.form]);
        out.add([before_b.form, b.form]);
        out.add([b.form, after_b.form]);
        out.add([tags]);
        out.add([x.marker, y.marker, apart, gap]);
        out.add([x.head, y.marker, gap]);
        out.add([x.kind, y.head, gap]);
        out.add([before_x.marker, x.kind, y.kind, gap]);
        out.add([x.kind, after_x.marker, y.kind, gap]);
        out.add([x.kind, before_y.marker, y.kind, gap]);
        out.add([x.kind, y.kind, after_y.marker, gap]);
        out.add([sequence(run, CHUNK_RUN, |chunk| chunk.kind)]);
        out.add([sequence(run, MARKER_RUN, |chunk| chunk.marker), a.tag]);
        out.add([a.landmarks[0], a.tag, y.kind, gap]);
        out.add([a.landmarks[1], a.tag, y.kind, gap]);
        out.add([b.landmarks[0], x.kind, b.tag, gap]);
        out.add([b.landmarks[1], x.kind, b.tag, gap]);
        if let [Some(p), Some(q)] = [left, right].map(|word| self.words[word].in_word) {
            let roles = 3 * p.role as u32 + q.role as u32;
            let last = self.chunks.len() - 2;
            let ends = [(a.chunk - 1).min(2), (last - b.chunk).min(2)].map(|words| words as u32);
            out.add([p.detail, q.detail, apart]);
            out.add([x.shape, y.shape, roles, apart]);
            out.add([a.class, y.shape, roles, apart]);
            out.add([x.shape, b.class, roles, apart]);
            out.add([a.class, x.kind, b.class, y.kind, apart]);
            out.add([x.head, a.tag, b.class, apart.min(2)]);
            out.add([a.class, y.head, b.tag, apart.min(2)]);
            out.add([before_x.shape, x.shape, a.tag, b.tag, gap]);
            out.add([x.shape, after_x.shape, a.tag, b.tag, gap]);
            out.add([before_y.shape, y.shape, a.tag, b.tag, gap]);
            out.add([y.shape, after_y.shape, a.tag, b.tag, gap]);
            out.add([ends[0], a.class, b.tag, y.kind, gap]);
            out.add([ends[1], a.tag, x.kind, b.class, gap]);
            let shapes = sequence(run, MARKER_RUN + 1, |chunk| chunk.shape);
            out.add([shapes, a.tag, b.tag]);
        }
        if let Some(syntax) = syntax {
            self.of_siblings([left, right], syntax, gap, out);
        }
    }

    /// The features of the two siblings that hold the words.
    fn of_siblings(&self, pair: [usize; 2], syntax: &Syntax, gap: u32, out: &mut PairFeatures) {
        let paths = pair.map(|word| &syntax.paths[word][..]);
        let shared = paths[0].iter().zip(paths[1]).take_while(|(a, b)| a == b);
        let level = shared.count();
        let node = |side: usize, level: usize| {
            let path = paths[side];
            &syntax.nodes[path[level.min(path.len() - 1)]]
        };
        let parent = node(0, level - 1);
        let [x, y] = [node(0, level), node(1, level)];
        let [inner_x, inner_y] = [0, 1].map(|side| node(side, level + 1).label);
        let [phrase_a, phrase_b] = [0, 1].map(|side| node(side, paths[side].len() - 2).label);
        let [fine_a, fine_b] = [0, 1].map(|side| node(side, usize::MAX).label);
        let [depth_a, depth_b] = paths.map(|path| size_bin(path.len() - level));
        let [a, b] = pair.map(|word| &self.words[word]);
        let form = |word: usize| self.words[word].form;
        let both = hash(0, &[x.label, y.label]);
        let [tag_x, tag_y, tag_parent] = [x, y, parent].map(|node| tag::number(node.tag));
        out.add([both, parent.label]);
        out.add([both, gap]);
        out.add([both, tag_x, tag_y, tag_parent]);
        out.add([both, tag::number(a.tag), tag::number(b.tag)]);
        out.add([both, inner_x, inner_y]);
        out.add([both, depth_a, depth_b]);
        out.add([both, size_bin(x.span.len()), size_bin(y.span.len())]);
        out.add([both, size_bin(y.span.start - x.span.end)]);
        out.add([y.label, form(x.head), tag_x]);
        out.add([tag_x, y.label, form(y.head)]);
        out.add([tag_x, y.label, form(y.span.start)]);
        out.add([tag_x, tag_y, form(parent.head)]);
        out.add([phrase_a, phrase_b, gap]);
        out.add([phrase_a, a.form, y.label]);
        out.add([x.label, phrase_b, b.form]);
        out.add([fine_a, fine_b, gap]);
    }
}

fn kinds(word: &Word) -> [bool; 5] {
    [
        word.pause == Pause::Comma,
        word.pause == Pause::Stop,
        word.tag == Upos::Coordinator,
        word.subordinates,
        word.tag == Upos::Adposition,
    ]
}

fn as_landmark(word: &Word) -> Option<Symbol> {
    match word.tag {
        _ if word.pause != Pause::None => Some(word.pause as Symbol),
        _ if word.subordinates => Some(word.form),
        Upos::Coordinator | Upos::Particle | Upos::Auxiliary | Upos::Verb => Some(word.class),
        _ => None,
    }
}

/// 0 to 3 stand for themselves, and larger sizes share a bin with those up to half as large again.
fn size_bin(size: usize) -> u32 {
    [0, 1, 2, 3, 4, 4, 5, 5, 6, 6, 6, 6, 7, 7, 7, 7, 7, 8][size.min(17)]
}

/// The hash of a run of at most `longest` items, and 0 for any longer.
fn sequence<T>(run: &[T], longest: usize, part: impl Fn(&T) -> u32) -> u32 {
    if run.len() <= longest {
        run.iter().fold(1, |sum, item| hash(sum, &[part(item)]))
    } else {
        0
    }
}

#[inline]
fn hash(template: u32, parts: &[u32]) -> Feature {
    let step = |sum: u64, &part: &u32| {
        (sum.rotate_left(26) ^ u64::from(part)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    };
    (parts.iter().fold(step(1, &template), step) >> 32) as Feature
}
