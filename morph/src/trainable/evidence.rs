//! Describing one cut of a word as a row of cells: its affixes, its stem's letters, and what the
//! lexicon and raw text say about that stem.

use super::affixes::Cut;
use super::cells::CellSink;
use super::counts::Counts;
use super::grammar::{Grammar, PREFIX_PROBES, Probes, SUFFIX_PROBES};
use super::lexicon::{Entry, Lexicon};
use super::orthography::{DERIVED, NAME, Orthography, ROOTED, marked};
use morphcut_runtime::hash::Fnv;

/// How many cells [`Evidence::describe`] writes.
pub(super) const WIDTH: usize = 33;

/// The cells before this one name the affixes.
const STEM_CELL: usize = 6;
/// This cell says whether the cut is the word's first or last.
const PLACE_CELL: usize = 25;
/// These two cells depend only on the word and its prefixes.
const NAME_CELL: usize = 27;
const MARKED_CELL: usize = 31;

/// Features over the cells of a cut.
pub(super) const TEMPLATES: &str = "\
U0:%x[0,25]
# Affixes: whole run, tags, and the one next to the stem.
Ua:%x[0,0]
Ub:%x[0,3]
Uc:%x[0,1]/%x[0,4]
Ud:%x[0,2]/%x[0,5]
# The stem, its length and its pattern.
Ue:%x[0,6]
Uf:%x[0,7]/%x[0,2]
Ug:%x[0,7]/%x[0,5]
Uh:%x[0,8]
Ui:%x[0,8]/%x[0,5]
# Its first and last letters.
Uj:%x[0,9]/%x[0,2]
Uk:%x[0,10]/%x[0,2]
Ul:%x[0,9]/%x[0,5]
Um:%x[0,11]/%x[0,5]
Un:%x[0,12]/%x[0,5]
Uo:%x[0,13]
# The lexicon.
Up:%x[0,14]
Uq:%x[0,14]/%x[0,7]
Ur:%x[0,15]/%x[0,9]
# Raw text.
Us:%x[0,16]
Ut:%x[0,17]
Uu:%x[0,18]
Uv:%x[0,19]
Uw:%x[0,20]
Ux:%x[0,21]/%x[0,7]
Uy:%x[0,22]/%x[0,2]
Uz:%x[0,23]/%x[0,5]
U1:%x[0,22]
U2:%x[0,23]
U3:%x[0,24]/%x[0,9]
# The dictionary.
UA:%x[0,26]/%x[0,1]
UB:%x[0,26]/%x[0,5]
UC:%x[0,26]/%x[0,7]
UD:%x[0,26]/%x[0,29]
UE:%x[0,27]
UF:%x[0,27]/%x[0,29]
UG:%x[0,28]/%x[0,29]
UH:%x[0,28]/%x[0,2]
UI:%x[0,28]/%x[0,5]
UJ:%x[0,28]/%x[0,2]/%x[0,5]
UK:%x[0,11]/%x[0,2]
UL:%x[0,12]/%x[0,2]
# Stems that follow from the dictionary's verbs and roots.
UM:%x[0,30]/%x[0,29]
UN:%x[0,30]/%x[0,5]
UO:%x[0,30]/%x[0,2]
UP:%x[0,30]/%x[0,28]
UQ:%x[0,30]/%x[0,7]
# How raw text types the word's end.
UR:%x[0,31]/%x[0,5]
# The stem's length, with its last letter if that ends the word.
US:%x[0,32]/%x[0,29]
UT:%x[0,32]/%x[0,28]
B
";

/// Probes are reported in groups, so that a feature sees which of them occur together.
const GROUP: usize = 4;
const PROBES: usize = PREFIX_PROBES + SUFFIX_PROBES;

/// A word, and all that is consulted about it.
pub(super) struct Evidence<'a> {
    pub key: &'a str,
    hash: Fnv,
    pub grammar: &'a Grammar,
    pub lexicon: &'a Lexicon,
    pub counts: &'a Counts,
    /// A name that is to look as one that no list has.
    pub unlisted: &'a str,
    /// In training, the word's entries. They are left out, so that it looks as a new word will.
    pub left_out: &'a [Entry],
}

impl<'a> Evidence<'a> {
    pub fn new(
        key: &'a str,
        grammar: &'a Grammar,
        lexicon: &'a Lexicon,
        counts: &'a Counts,
    ) -> Self {
        Self {
            key,
            hash: Fnv::of(key),
            grammar,
            lexicon,
            counts,
            unlisted: "",
            left_out: &[],
        }
    }

    /// Appends the cells for the cut that leaves `stem`. `sibling` is an earlier row whose prefixes
    /// are spelt alike.
    pub fn describe(
        &self,
        cut: Cut,
        place: &str,
        stem: &str,
        sibling: Option<usize>,
        cells: &mut impl CellSink,
    ) {
        let cell_of = |row: usize, cell: usize| row * WIDTH + cell..row * WIDTH + cell + 1;
        self.describe_affixes(cut, cells);
        describe_letters(stem, self.grammar.orthography, cells);
        let entries = self.describe_known(cut, stem, cells);
        let forms = self.describe_raw(cut, stem, cells);
        cells.push(place);
        let classes = self.classes(stem);
        cells.push_numbers([(classes & !(DERIVED | ROOTED)).into()]);
        match sibling {
            Some(row) => cells.repeat(cell_of(row, NAME_CELL)),
            None => self.describe_name(cut, cells),
        }
        let is_listed = classes & !(DERIVED | ROOTED) != 0;
        cells.push_numbers([is_listed.into(), entries.min(1), forms.min(2)]);
        cells.push_numbers([cut.prefix.min(1), cut.suffix.min(1)]);
        cells.push_numbers([(classes & (DERIVED | ROOTED)).into()]);
        match sibling {
            Some(row) => cells.repeat(cell_of(row, MARKED_CELL)),
            None => self.describe_marked(cut, cells),
        }
        let last = stem.chars().next_back().filter(|_| cut.suffix == 0);
        let length = char::from(b'0' + stem.chars().take(9).count() as u8);
        cells.push_letters([length].into_iter().chain(last));
    }

    /// Appends the cells for a cut that is spelt like that of the earlier row `twin`.
    pub fn describe_like(&self, twin: usize, cut: Cut, place: &str, cells: &mut impl CellSink) {
        let first = twin * WIDTH;
        self.describe_affixes(cut, cells);
        cells.repeat(first + STEM_CELL..first + PLACE_CELL);
        cells.push(place);
        cells.repeat(first + PLACE_CELL + 1..first + WIDTH);
    }

    fn describe_affixes(&self, cut: Cut, cells: &mut impl CellSink) {
        let prefix = &self.grammar.affixes.prefixes.names[cut.prefix as usize];
        let suffix = &self.grammar.affixes.suffixes.names[cut.suffix as usize];
        for names in [prefix, suffix] {
            cells.push_common(&names.whole);
            cells.push_common(&names.tags);
            cells.push_common(&names.inner);
        }
    }

    /// The classes that the dictionary gives a text.
    fn classes(&self, text: &str) -> u8 {
        let hidden = if text == self.unlisted { NAME } else { 0 };
        (self.grammar.orthography).classes(&self.grammar.dictionary, text) & !hidden
    }

    /// Says whether the word is a name, with or without its prefixes, and whether it takes the
    /// article.
    fn describe_name(&self, cut: Cut, cells: &mut impl CellSink) {
        let rest = &self.key[self.grammar.affixes.runs(cut).0.surface.len()..];
        let is_name = |text: &str| u32::from(self.classes(text) & NAME != 0);
        let with_article = Fnv::of(self.grammar.orthography.article()).then(rest);
        let is_common = self.counts.of(with_article) > 0;
        cells.push_numbers([is_name(self.key), is_name(rest), is_common.into()]);
    }

    /// Says how often raw text has the word without its prefixes, and how often with a marked end.
    fn describe_marked(&self, cut: Cut, cells: &mut impl CellSink) {
        let rest = Fnv::of(&self.key[self.grammar.affixes.runs(cut).0.surface.len()..]);
        let all = self.counts.of(rest).max(1);
        let marked = self.counts.of(marked(rest));
        let share = u32::from(marked > 0) + u32::from(marked > all / 3);
        cells.push_numbers([magnitude(all).min(3), share]);
    }

    /// Says what training showed of the stem, and returns how many other entries have it.
    fn describe_known(&self, cut: Cut, stem: &str, cells: &mut impl CellSink) -> u32 {
        let alike = (self.left_out.iter()).filter(|e| self.grammar.affixes.spell_alike(e.cut, cut));
        let known = self.lexicon.stem(Fnv::of(stem), alike.map(|e| e.tag));
        let number = |tag: Option<u16>| tag.map_or(0, |tag| u32::from(tag) + 1);
        let [first, second] = known.tags.map(number);
        cells.push_numbers([first, second, magnitude(known.entries).min(3)]);
        let tag = |other| self.lexicon.stem(other, [].into_iter()).tags[0];
        cells.push_numbers([number(self.other_persons(stem).find_map(tag))]);
        known.entries
    }

    /// The stem in the other persons, if it starts as a verb with a person prefix does.
    fn other_persons(&self, stem: &str) -> impl Iterator<Item = Fnv> {
        let persons = self.grammar.orthography.persons();
        let rest = persons.iter().find_map(|person| stem.strip_prefix(person));
        let others = (persons.iter()).filter(move |&person| !stem.starts_with(person));
        others.filter_map(move |person| Some(Fnv::of(person).then(rest?)))
    }

    /// Says with which affixes raw text has the stem, and returns in how many forms.
    fn describe_raw(&self, cut: Cut, stem: &str, cells: &mut impl CellSink) -> u32 {
        let (prefix, suffix) = self.grammar.affixes.runs(cut);
        let prefix = &*prefix.surface;
        let suffix = &*suffix.surface;
        let word = self.hash;
        // The word itself is no evidence for any one of its cuts.
        let count = |form: Fnv| u32::from(form.short() != word.short()) * self.counts.of(form);
        let Probes { prefixes, suffixes } = &self.grammar.probes;
        // All hashes take each byte together, since one alone would wait for its last product.
        let extend = |forms: &mut [Fnv], text: &str| {
            for byte in text.bytes() {
                (forms.iter_mut()).for_each(|form| *form = form.then_units([byte]));
            }
        };
        let mut forms = [Fnv::EMPTY; PREFIX_PROBES + 2];
        forms[1] = Fnv::of(prefix);
        forms[2..][..prefixes.len()].copy_from_slice(prefixes);
        extend(&mut forms, stem);
        let [bare, prefixed, ..] = forms;
        let mut suffixed = forms;
        extend(&mut suffixed, suffix);
        // Each probe has two forms: alone, and with the word's affixes on the other side.
        let mut probed = [[word; 2]; PROBES];
        for index in 0..prefixes.len() {
            probed[index][0] = forms[2 + index];
            if !suffix.is_empty() {
                probed[index][1] = suffixed[2 + index];
            }
        }
        for (forms, probe) in probed[PREFIX_PROBES..].iter_mut().zip(suffixes) {
            *forms = [bare, prefixed];
            extend(forms, probe);
            forms[1] = if prefix.is_empty() { word } else { forms[1] };
        }
        let probed: &[Fnv; 2 * PROBES] = probed.as_flattened().first_chunk().expect("two each");
        let mut groups = [0u32; PROBES / GROUP];
        for (index, found) in self.counts.of_all(probed, word).into_iter().enumerate() {
            groups[index / 2 / GROUP] |= u32::from(found > 0) << (index / 2 % GROUP);
        }
        groups.iter().for_each(|&bits| cells.push_numbers([bits]));
        let forms: u32 = groups.iter().map(|bits| bits.count_ones()).sum();
        cells.push_numbers([magnitude(forms), magnitude(count(bare)).min(3)]);
        // A word that is commoner than what is left of it seldom has an affix.
        let frequency = magnitude(self.counts.of(word).max(1));
        for rest in [count(suffixed[0]), count(prefixed)] {
            cells.push_numbers(match rest {
                0 => [0, frequency.min(4)],
                _ => [1, (magnitude(rest) + 3).saturating_sub(frequency).min(7)],
            });
        }
        let persons = self.other_persons(stem).filter(|&form| count(form) > 0);
        cells.push_numbers([persons.count() as u32]);
        forms + u32::from(count(bare) > 0)
    }
}

/// The number of binary digits in `count`.
fn magnitude(count: u32) -> u32 {
    u32::BITS - count.leading_zeros()
}

fn describe_letters(stem: &str, rules: Orthography, cells: &mut impl CellSink) {
    cells.push(stem);
    let length = stem.chars().take(8).count();
    cells.push_numbers([length as u32]);
    let class = |c: char| match c {
        _ if length < 8 && rules.is_pattern_letter(c) => c,
        _ if rules.is_letter(c) => 'C',
        _ if c.is_alphabetic() => 'a',
        _ if c.is_numeric() => '0',
        _ => '.',
    };
    cells.push_letters(stem.chars().take(8).map(class));
    let starts = || stem.char_indices().map(|(start, _)| start);
    for letters in 1..=2 {
        cells.push(&stem[..starts().nth(letters).unwrap_or(stem.len())]);
    }
    for letters in 1..=3 {
        cells.push(&stem[starts().nth_back(letters - 1).unwrap_or(0)..]);
    }
}
