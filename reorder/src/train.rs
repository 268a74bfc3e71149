//! Gathering what linked sentences teach, on all threads, and making a model of it.

use crate::line::TaggedLine;
use crate::model::{Method, OrderModel, Parts};
use crate::places::ranks;
use crate::rules::{Rules, push_sequence};
use crate::sampler::PairSampler;
use crate::savings::WINDOW;
use crate::siblings;
use morphcut_corpus::Links;
use morphcut_corpus::trees::Notation;
use morphcut_runtime::parallel::lock;
use morphcut_runtime::{Budget, Error, Result};
use morphcut_train::logistic::{Block, Classifier, Examples, Training, online};
use std::sync::Mutex;

/// A corpus of more pairs is sampled evenly. Rules keep a share of the pairs, since they store
/// them; the classifier takes that share of the words of every pair.
const MAX_PAIRS: u64 = 200_000;
/// Word pairs are sampled more thinly beyond a distance of this divided by the corpus's pairs.
const THINNING: u64 = 150_000;
const LEAST_NEAR: usize = 2;
const BLOCK_BYTES: usize = 1 << 17;
const EXAMPLES_PERCENT: u64 = 20;
const WEIGHTS_PERCENT: u64 = 35;
const WEIGHTS_PER_EXAMPLE: u64 = 2;
const LEAST_WEIGHTS: u64 = 1 << 12;
/// No budget shrinks a model below this, which takes up to 16 MiB to train.
const LEAST_SHRUNK_WEIGHTS: usize = 1 << 18;
const MAX_WEIGHTS: u64 = 1 << 20;
const VARIANCE: f32 = 0.15;
/// From this many examples on, one pass leaves about as few crossings as L-BFGS does.
const ONE_PASS_EXAMPLES: u64 = 1_000_000;
/// More iterations of L-BFGS would lower the objective, but not the number of crossings.
const MAX_ITERATIONS: u32 = 20;

/// What one thread has gathered. Each array is for sentences without a tree, and then with.
#[derive(Default)]
pub struct TrainingExamples {
    sequences: [Vec<u8>; 2],
    blocks: [Block; 2],
}

/// Collects training examples from all threads, and makes the model.
pub struct Trainer {
    method: Method,
    notation: Option<Notation>,
    pairs: u64,
    budget: Budget,
    sequences: Mutex<[Vec<u8>; 2]>,
    /// In any order, since the classifier shuffles them.
    examples: [Mutex<Examples>; 2],
}

impl Trainer {
    /// For a corpus of so many pairs, with any trees in `notation`.
    pub fn new(method: Method, notation: Option<Notation>, pairs: u64, budget: &Budget) -> Self {
        Self {
            method,
            notation,
            pairs,
            budget: budget.clone(),
            sequences: Mutex::default(),
            examples: [(); 2].map(|()| Mutex::new(Examples::new(budget, EXAMPLES_PERCENT))),
        }
    }

    /// It learns from one pair in this many.
    pub fn stride(&self) -> u64 {
        if self.method == Method::Learned {
            1
        } else {
            self.thinning()
        }
    }

    fn thinning(&self) -> u64 {
        self.pairs.div_ceil(MAX_PAIRS).max(1)
    }

    /// Adds a sentence, whose links must fit it, to what a thread has gathered.
    pub fn add_sentence(
        &self,
        sentence: &TaggedLine,
        links: &Links,
        gathered: &mut TrainingExamples,
    ) -> Result<()> {
        if links.is_empty() {
            return Ok(());
        }
        if self.method == Method::Learned {
            return self.gather_examples(sentence, links, gathered);
        }
        for stretch in sentence.stretches() {
            let ranks = ranks(stretch.clone().map(|word| word..word + 1), links);
            let tags = sentence.words[stretch].iter().map(|word| word.tag);
            push_sequence(tags, &ranks, &mut gathered.sequences[0]);
        }
        if let (Method::Trees, Some(syntax)) = (self.method, &sentence.syntax) {
            siblings::push_sequences(syntax, links, &mut gathered.sequences[1]);
        }
        Ok(())
    }

    fn gather_examples(
        &self,
        sentence: &TaggedLine,
        links: &Links,
        gathered: &mut TrainingExamples,
    ) -> Result<()> {
        let near = ((THINNING / self.pairs.max(1)) as usize).clamp(LEAST_NEAR, WINDOW);
        let sampler = PairSampler::new(sentence, links, near);
        let views = [None].into_iter().chain(sentence.syntax.iter().map(Some));
        for ((syntax, block), examples) in views.zip(&mut gathered.blocks).zip(&self.examples) {
            let every = self.thinning() as usize;
            let first = links.iter().map(|link| link.target as usize).sum::<usize>() % every;
            for word in (first..sentence.words.len()).step_by(every) {
                sampler.push_examples(word, syntax, block);
                if block.bytes() >= BLOCK_BYTES {
                    lock(examples).push(&std::mem::take(block))?;
                }
            }
        }
        Ok(())
    }

    /// Takes in what the threads gathered, which must come in the corpus's order.
    pub fn merge(&self, gathered: &TrainingExamples) -> Result<()> {
        for part in 0..2 {
            lock(&self.sequences)[part].extend_from_slice(&gathered.sequences[part]);
            lock(&self.examples[part]).push(&gathered.blocks[part])?;
        }
        Ok(())
    }

    /// About how much memory [`Self::finish`] needs for what cannot go to disk.
    pub fn resident_bytes(&self) -> usize {
        match self.method {
            Method::Learned => {
                let examples = lock(&self.examples[0]);
                bytes(&examples, training(&examples, &self.budget))
            }
            _ => 5 * lock(&self.sequences).iter().map(Vec::len).sum::<usize>(),
        }
    }

    /// Makes the model. `progress` hears a step's name and the share of it that is done.
    pub fn finish(self, progress: &dyn Fn(&str, f64)) -> Result<OrderModel> {
        if self.method != Method::Learned {
            let sequences = std::mem::take(&mut *lock(&self.sequences));
            let [Some(words), Some(phrases)] = sequences.map(Rules::new) else {
                let remedy = "put each sentence on a line of its own";
                return Err(Error::input("the rules pass the limit of 4 GiB", remedy));
            };
            let phrases = (self.method == Method::Trees).then_some(phrases);
            return Ok(OrderModel::new(Parts::Rules(words, phrases)));
        }
        let train = |part: usize, step: &str| {
            let examples = lock(&self.examples[part]);
            let training = training(&examples, &self.budget);
            if examples.count >= ONE_PASS_EXAMPLES {
                return online::train(&examples, training, |done| progress(step, done));
            }
            Classifier::train(&examples, training, &self.budget, |done| {
                progress(step, f64::from(done) / f64::from(MAX_ITERATIONS));
            })
        };
        let plain = train(0, "learning word order")?;
        let has_trees = lock(&self.examples[1]).count > 0;
        let parsed = match self.notation.filter(|_| has_trees) {
            Some(notation) => Some((notation, train(1, "training with trees")?)),
            None => None,
        };
        Ok(OrderModel::new(Parts::Learned(plain, parsed)))
    }
}

/// In a small budget, more features share each weight.
fn training(examples: &Examples, budget: &Budget) -> Training {
    let weights = (WEIGHTS_PER_EXAMPLE * examples.count).clamp(LEAST_WEIGHTS, MAX_WEIGHTS);
    let mut training = Training {
        weights: weights.next_power_of_two() as usize,
        variance: VARIANCE,
        max_iterations: MAX_ITERATIONS,
    };
    while bytes(examples, training) > budget.share(WEIGHTS_PERCENT)
        && training.weights > LEAST_SHRUNK_WEIGHTS
    {
        training.weights /= 2;
    }
    training
}

/// The memory that training takes, beside the examples.
fn bytes(examples: &Examples, training: Training) -> usize {
    if examples.count >= ONE_PASS_EXAMPLES {
        training.weights * online::BYTES_PER_WEIGHT
    } else {
        training.bytes()
    }
}
