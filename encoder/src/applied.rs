//! A trained encoder as a tagger applies it, and as its model file holds it.
//!
//! The file's section is the trained layers and then the projection, each matrix row by row, as
//! 16-bit floats.

use crate::config::Config;
use crate::hub;
use crate::layer;
use crate::matrix::{Matrix, PANEL, Row, stored_rows};
use crate::pretrained::{Pretrained, read_config};
use crate::product::Threads;
use crate::projection::{self, INPUT, Reads};
use crate::stack::Stack;
use crate::state_cache::StateCache;
use half::f16;
use morphcut_corpus::columns::Rows;
use morphcut_models::neural::{Encoder, EncoderSettings};
use morphcut_runtime::{Error, Result};
use std::path::Path;
use std::sync::{Arc, Mutex, Weak};

pub struct Applied {
    pretrained: Arc<Pretrained>,
    top: Stack,
    projection: Matrix,
    stored: Vec<u8>,
    /// The training run's cache, for as long as that lasts.
    cache: Weak<Mutex<StateCache>>,
}

/// The encoder of the model in the file `model`, given its settings and its stored weights.
pub fn open(settings: &EncoderSettings, stored: &[u8], model: &Path) -> Result<Arc<dyn Encoder>> {
    let folder = hub::find_again(&settings.encoder, model)?;
    let config = read_config(&folder)?;
    let layers = settings.trained_layers;
    let is_sound = layers <= config.num_hidden_layers
        && stored.len()
            == 2 * shapes(&config, layers)
                .map(|[rows, columns]| rows * columns)
                .sum::<usize>()
        && (stored.as_chunks().0.iter()).all(|&bytes| f16::from_le_bytes(bytes).is_finite());
    if !is_sound {
        return Err(Error::model(
            "the model's weights do not fit its encoder",
            "train it again",
        ));
    }
    let pretrained = Pretrained::open(&folder, settings.encoder.clone(), config, layers)?;
    Ok(Arc::new(Applied::new(
        pretrained.into(),
        stored.to_vec(),
        Weak::new(),
    )?))
}

/// The shapes of all the matrices that are trained.
pub fn shapes(config: &Config, layers: usize) -> impl Iterator<Item = [usize; 2]> + use<> {
    let of_layers = std::iter::repeat_n(layer::shapes(config), layers).flatten();
    of_layers.chain([projection::shape(config)])
}

/// The stored form of trained weights.
pub fn store(pretrained: &Pretrained, mut weights: &[Row]) -> Vec<u8> {
    let mut stored = Vec::with_capacity(2 * PANEL * weights.len());
    for shape in shapes(&pretrained.config, pretrained.trained_layers) {
        let (own, rest) = weights.split_at(stored_rows(shape));
        let values = Matrix::new(shape, own).to_rows();
        stored.extend(
            values
                .into_iter()
                .flat_map(|value| f16::from_f32(value).to_le_bytes()),
        );
        weights = rest;
    }
    stored
}

impl Applied {
    /// It always starts from the stored form, so that a model behaves the same once it is saved.
    pub fn new(
        pretrained: Arc<Pretrained>,
        stored: Vec<u8>,
        cache: Weak<Mutex<StateCache>>,
    ) -> Result<Self> {
        let config = &pretrained.config;
        let all = || shapes(config, pretrained.trained_layers);
        let mut values = stored
            .as_chunks()
            .0
            .iter()
            .map(|&bytes| f16::from_le_bytes(bytes).to_f32());
        let mut weights = Vec::with_capacity(all().map(stored_rows).sum());
        for [rows, columns] in all() {
            let own: Vec<f32> = values.by_ref().take(rows * columns).collect();
            weights.extend(Matrix::from_rows(&own, columns).data);
        }
        let projection = weights.split_off(pretrained.trained_layers * layer::size(config));
        Ok(Self {
            projection: Matrix::new(projection::shape(config), projection),
            top: Stack::new(config, weights, pretrained.gpu.as_ref())?,
            pretrained,
            stored,
            cache,
        })
    }

    /// The top layer's states of one window.
    fn states(&self, window: &[u32]) -> Result<Matrix> {
        let cache = self.cache.upgrade();
        let frozen = self
            .pretrained
            .states(&[window], Threads::One, cache.as_deref())?;
        let rows = 0..window.len();
        self.top.apply(
            self.pretrained
                .pass(std::slice::from_ref(&rows), Threads::One),
            frozen,
        )
    }
}

impl Encoder for Applied {
    fn inputs(&self, rows: Rows<'_>, has_roles: bool) -> Result<Vec<f32>> {
        let text = self.pretrained.cutter.cut(rows, 0..rows.len(), has_roles)?;
        let windows = self.pretrained.windows([&text]);
        let mut projected = Matrix::zeros(windows.pieces.len(), 3 * INPUT);
        // One window at a time, so that a long sentence needs little memory.
        for rows in &windows.rows {
            let states = self.states(&windows.pieces[rows.clone()])?;
            let own = Threads::One.affine(states.view(), self.projection.view());
            projected.set_part(rows.start, 0, own.view());
        }
        Ok(Reads::new([&text], &windows).inputs(&projected))
    }

    fn settings(&self) -> EncoderSettings {
        EncoderSettings {
            encoder: self.pretrained.name.clone(),
            trained_layers: self.pretrained.trained_layers,
        }
    }

    fn stored(&self) -> &[u8] {
        &self.stored
    }
}
