//! An encoder whose top layers are being trained.

use crate::applied::{self, Applied};
use crate::config::Config;
use crate::hub::{self, Progress, TOKENIZER, WEIGHTS};
use crate::layer;
use crate::matrix::{Matrix, PANEL};
use crate::pieces::MOST_PIECES_A_WORD;
use crate::pretrained::{Pretrained, read_config};
use crate::product::Threads;
use crate::projection::{self, Reads};
use crate::stack::{self, Stack};
use crate::state_cache::StateCache;
use crate::weights_file::WeightsFile;
use morphcut_corpus::columns::Rows;
use morphcut_models::neural::{Encoder, EncoderName, Pieces};
use morphcut_runtime::wording::with_commas;
use morphcut_runtime::{Budget, Error, Result};
use morphcut_train::neural::{Above, ENCODER_COPIES, ENCODER_TOKENS, Trainable};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

/// How many layers are trained, unless the user says.
const USUAL_LAYERS: usize = 4;
/// A tokenizer takes so many times its file's size in memory. That of XLM-R takes the most.
const TOKENIZER_GROWTH: u64 = 45;
/// What the rest of the tagger needs at least.
const LEAST_LEFT: u64 = 150 << 20;

/// An encoder whose files are at hand, and that can be trained within the budget.
pub struct Found {
    folder: PathBuf,
    name: EncoderName,
    config: Config,
    layers: usize,
    /// The bytes of memory that training it needs.
    pub memory: u64,
}

impl Found {
    /// The encoder in the folder or on the hub that has this `name`, with so many top `layers` to train.
    pub fn new(
        name: &str,
        layers: Option<usize>,
        budget: &Budget,
        progress: Progress<'_>,
    ) -> Result<Self> {
        let (folder, name) = hub::find(name, progress)?;
        let config = read_config(&folder)?;
        let all = config.num_hidden_layers;
        let layers = layers.unwrap_or(USUAL_LAYERS.min(all));
        if layers > all {
            let cause =
                format!("the option `encoder_layers` is {layers}, and the encoder has {all}");
            return Err(Error::options(cause, format!("give 0 to {all}")));
        }
        let tokenizer = folder
            .join(TOKENIZER)
            .metadata()
            .map_or(0, |file| file.len());
        let memory = TOKENIZER_GROWTH * tokenizer + numbers_in_memory(&config, layers) * 4;
        if memory + LEAST_LEFT > budget.memory {
            let [needed, given] = [memory + LEAST_LEFT, budget.memory]
                .map(|bytes| with_commas(bytes.div_ceil(1 << 20)));
            let cause = format!(
                "training {layers} layers of this encoder needs {needed} MiB, and the budget is {given}"
            );
            let remedy = "raise the option `memory`, lower the option `encoder_layers`, or choose a smaller encoder";
            return Err(Error::options(cause, remedy));
        }
        WeightsFile::open(&folder.join(WEIGHTS))?;
        Ok(Self {
            folder,
            name,
            config,
            layers,
            memory,
        })
    }
}

/// A pretrained encoder, ready for the network's trainer.
pub struct Trainee {
    pub(crate) pretrained: Arc<Pretrained>,
    cache: Arc<Mutex<StateCache>>,
}

impl Trainee {
    /// Loads the encoder. Its frozen layers' states go to the budget's scratch folder.
    pub fn open(found: &Found, budget: &Budget) -> Result<Self> {
        let Found {
            folder,
            name,
            config,
            layers,
            ..
        } = found;
        Ok(Self {
            pretrained: Pretrained::open(folder, name.clone(), config.clone(), *layers)?.into(),
            cache: Mutex::new(StateCache::new(budget)).into(),
        })
    }

    /// The numbers of a text's pieces, with both marks, and their states in the pretrained encoder,
    /// row by row. They are for checking against other programs.
    pub fn pretrained_states(&self, words: &[&str]) -> Result<(Vec<u32>, Vec<f32>)> {
        let pretrained = &*self.pretrained;
        let text = pretrained
            .cutter
            .cut(Rows::new(words, 1), 0..words.len(), false)?;
        let windows = pretrained.windows([&text]);
        let frozen = pretrained.states(&windows.each(), Threads::All, None)?;
        let (weights, count) = self.first_weights()?;
        let top = Stack::new(
            &pretrained.config,
            weights[..count].as_chunks().0.to_vec(),
            pretrained.gpu.as_ref(),
        )?;
        let states = top.apply(pretrained.pass(&windows.rows, Threads::All), frozen)?;
        Ok((windows.pieces, states.to_rows()))
    }
}

/// The weights with all their copies, and what the largest batch leaves in each trained layer.
fn numbers_in_memory(config: &Config, layers: usize) -> u64 {
    let weights =
        (config.num_hidden_layers - layers + ENCODER_COPIES * layers) * layer::size(config) * PANEL;
    // Windows overlap by a third.
    let pieces = ENCODER_TOKENS * MOST_PIECES_A_WORD * 3 / 2;
    let trace = 7 * config.hidden_size + 2 * config.intermediate_size;
    (weights + pieces * trace * (layers + 2)) as u64
}

impl Trainable for Trainee {
    fn identity(&self) -> String {
        format!(
            "{} {}",
            self.pretrained.name.sha256, self.pretrained.trained_layers
        )
    }

    fn first_weights(&self) -> Result<(Vec<f32>, usize)> {
        let Pretrained {
            config,
            file,
            trained_layers,
            ..
        } = &*self.pretrained;
        let all = config.num_hidden_layers;
        let mut weights = file.layers(config, all - trained_layers..all)?;
        let pretrained = weights.len() * PANEL;
        // From a projection of zeros, the first noisy steps cannot harm the pretrained layers.
        let [rows, columns] = projection::shape(config);
        let projection = Matrix::zeros(rows, columns).data;
        weights.reserve_exact(projection.len());
        weights.extend(projection);
        Ok((weights.into_flattened(), pretrained))
    }

    fn cut(&self, rows: Rows<'_>, range: Range<usize>, has_roles: bool) -> Result<Pieces> {
        self.pretrained.cutter.cut(rows, range, has_roles)
    }

    fn learn(
        &self,
        weights: &[f32],
        texts: &[&Pieces],
        gradient: &mut [f32],
        above: Above<'_>,
    ) -> Result<()> {
        let pretrained = &*self.pretrained;
        let threads = Threads::All;
        let windows = pretrained.windows(texts.iter().copied());
        let reads = Reads::new(texts.iter().copied(), &windows);
        let frozen = pretrained.states(&windows.each(), threads, Some(&self.cache))?;

        let size = pretrained.trained_layers * layer::size(&pretrained.config);
        let (layers, projection) = weights.as_chunks().0.split_at(size);
        let (by_layers, by_projection) = gradient.as_chunks_mut().0.split_at_mut(size);
        let shape = projection::shape(&pretrained.config);
        let projection = Matrix::new(shape, projection);
        let project = |states: Matrix| {
            let by_inputs = above(&reads.inputs(&threads.affine(states.view(), projection)))?;
            let by_projected = reads.by_projected(&by_inputs, states.rows);
            threads.add_by_weights(
                states.view(),
                by_projected.view(),
                Matrix::new(shape, by_projection),
            );
            let mut by_states = Matrix::zeros(states.rows, states.columns);
            threads.add_transposed_product(by_projected.view(), projection, by_states.view_mut());
            Ok(by_states)
        };
        let pass = pretrained.pass(&windows.rows, threads);
        stack::learn(
            pass,
            layers,
            pretrained.gpu.as_ref(),
            frozen,
            by_layers,
            project,
        )
    }

    fn apply(&self, weights: &[f32]) -> Result<Arc<dyn Encoder>> {
        let stored = applied::store(&self.pretrained, weights.as_chunks().0);
        let applied = Applied::new(self.pretrained.clone(), stored, Arc::downgrade(&self.cache))?;
        Ok(Arc::new(applied))
    }
}
