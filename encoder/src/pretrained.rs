//! The part of an encoder that training leaves as it is: its tokenizer, embeddings and lower layers.

use crate::config::Config;
use crate::elementwise::{rescale, standardise};
use crate::hub::{CONFIG, TOKENIZER, WEIGHTS};
use crate::layer::Pass;
use crate::matrix::{Matrix, add};
use crate::pieces::Cutter;
use crate::product::Threads;
use crate::stack::Stack;
use crate::state_cache::StateCache;
use crate::weights_file::WeightsFile;
use crate::windows::Windows;
use candle_core::Device;
use morphcut_models::neural::{EncoderName, Pieces};
use morphcut_runtime::parallel::lock;
use morphcut_runtime::{Error, Result};
use morphcut_train::neural::gpu;
use std::ops::Range;
use std::path::Path;
use std::sync::Mutex;

/// Attention costs the square of a window's length, and a tag seldom depends on what is further off.
const LONGEST_WINDOW: usize = 256;

pub struct Pretrained {
    pub name: EncoderName,
    pub config: Config,
    pub cutter: Cutter,
    pub gpu: Option<Device>,
    pub file: WeightsFile,
    /// How many of the top layers are trained.
    pub trained_layers: usize,
    /// Each position's embedding, with that of the first segment added.
    positions: Vec<f32>,
    norm: Matrix,
    frozen: Stack,
}

pub fn read_config(folder: &Path) -> Result<Config> {
    let path = folder.join(CONFIG);
    let name = path.to_string_lossy();
    let json = std::fs::read(&path).map_err(|error| Error::reading(&name, &error))?;
    Config::parse(&json).map_err(|error| error.in_file(&name))
}

impl Pretrained {
    /// The encoder in `folder`, without its top `trained_layers`, which it must have.
    pub fn open(
        folder: &Path,
        name: EncoderName,
        config: Config,
        trained_layers: usize,
    ) -> Result<Self> {
        let file = WeightsFile::open(&folder.join(WEIGHTS))?;
        let width = config.hidden_size;
        let rows =
            config.first_position..config.first_position + config.positions().min(LONGEST_WINDOW);
        let mut positions = file.rows("embeddings.position_embeddings.weight", rows, width)?;
        let segment = file.rows("embeddings.token_type_embeddings.weight", 0..1, width)?;
        positions
            .chunks_mut(width)
            .for_each(|position| add(position, &segment));
        let mut norm = Matrix::zeros(2, width);
        file.read_norm("embeddings", norm.view_mut())?;
        let cutter = Cutter::open(&folder.join(TOKENIZER))?;
        let gpu = gpu()?;
        let layers = file.layers(&config, 0..config.num_hidden_layers - trained_layers)?;
        let frozen = Stack::new(&config, layers, gpu.as_ref())?;
        Ok(Self {
            name,
            config,
            cutter,
            gpu,
            file,
            trained_layers,
            positions,
            norm,
            frozen,
        })
    }

    pub fn windows<'a>(&self, texts: impl IntoIterator<Item = &'a Pieces>) -> Windows {
        let mut windows = Windows::default();
        let length = self.positions.len() / self.config.hidden_size;
        for text in texts {
            windows.add(&text.numbers, self.cutter.marks, length);
        }
        windows
    }

    pub fn pass<'a>(&'a self, windows: &'a [Range<usize>], threads: Threads) -> Pass<'a> {
        Pass {
            config: &self.config,
            windows,
            threads,
        }
    }

    /// The frozen layers' states of some windows, one under another.
    pub fn states(
        &self,
        windows: &[&[u32]],
        threads: Threads,
        cache: Option<&Mutex<StateCache>>,
    ) -> Result<Matrix> {
        let Some(cache) = cache else {
            return self.compute(windows, threads);
        };
        let width = self.config.hidden_size;
        let rows = stacked(windows);
        let mut states = Matrix::zeros(rows.last().map_or(0, |rows| rows.end), width);
        let (mut new, mut places) = (Vec::new(), Vec::new());
        for (&window, rows) in windows.iter().zip(rows) {
            if let Some(known) = lock(cache).get(window, width)? {
                states.set_part(rows.start, 0, known.view());
            } else {
                new.push(window);
                places.push(rows.start);
            }
        }
        if !new.is_empty() {
            let computed = self.compute(&new, threads)?;
            for ((window, rows), place) in new.iter().zip(stacked(&new)).zip(places) {
                let own = computed.part(rows, 0..width);
                states.set_part(place, 0, own.view());
                lock(cache).add(window, &own)?;
            }
        }
        Ok(states)
    }

    fn compute(&self, windows: &[&[u32]], threads: Threads) -> Result<Matrix> {
        let width = self.config.hidden_size;
        let mut sums = Vec::new();
        for window in windows {
            for (&piece, position) in window.iter().zip(self.positions.chunks(width)) {
                let mut embedding = self.file.embedding(piece, width)?;
                add(&mut embedding, position);
                sums.extend(embedding);
            }
        }
        let standardised = standardise(Matrix::from_rows(&sums, width), self.config.layer_norm_eps);
        let inputs = rescale(&standardised, &self.norm.data);
        self.frozen
            .apply(self.pass(&stacked(windows), threads), inputs)
    }
}

/// The rows of each window, when they stand one under another.
fn stacked(windows: &[&[u32]]) -> Vec<Range<usize>> {
    let mut end = 0;
    let rows = windows.iter().map(|window| {
        end += window.len();
        end - window.len()..end
    });
    rows.collect()
}
