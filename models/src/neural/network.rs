//! Scoring a sentence with the BiLSTM.

use super::cell::{self, GATES};
use super::inputs::{View, Vocabulary};
use super::product::Packed;
use super::{Buffers, Direct, Direction, Encoder, Parameters, Part, Sizes};
use crate::Workspace;
use morphcut_corpus::columns::Rows;
use morphcut_features::Task;
use morphcut_runtime::Result;
use morphcut_runtime::prefetch::prefetch_row;
use std::ops::Range;
use std::sync::Arc;

/// The most numbers in a thread's cache: 32 MiB.
const CACHE_NUMBERS: usize = 8 << 20;
/// So many tokens are put in the cache at one time.
const PIECE: usize = 256;

/// A trained BiLSTM.
pub struct Network {
    pub(super) vocabulary: Vocabulary,
    pub(super) parameters: Parameters,
    view: View,
    direct: Option<Direct>,
    encoder: Option<Arc<dyn Encoder>>,
    /// The weights from an input to the gates of both directions. `bias` is laid out likewise.
    from_input: Packed,
    bias: Vec<f32>,
    layers: [Layer; 2],
    /// Tells a workspace whether its cache is this network's.
    identity: Arc<()>,
}

/// One direction's matrices.
struct Layer {
    from_state: Packed,
    to_labels: Packed,
}

impl Network {
    /// The network with these weights.
    pub fn new(
        vocabulary: Vocabulary,
        parameters: Parameters,
        view: View,
        direct: Option<Direct>,
    ) -> Self {
        let Sizes {
            embedding,
            hidden,
            labels,
            ..
        } = parameters.sizes;
        let width = GATES * hidden;
        let lstms = Direction::BOTH.map(|direction| parameters.part(Part::Lstm(direction)));
        let side_by_side = |row: usize| {
            lstms
                .iter()
                .flat_map(move |lstm| &lstm[row * width..][..width])
                .copied()
        };
        let from_input: Vec<f32> = (0..embedding).flat_map(side_by_side).collect();
        let layers = [0, 1].map(|side| Layer {
            from_state: Packed::new(&lstms[side][embedding * width..][..hidden * width], width),
            to_labels: Packed::new(
                &parameters.part(Part::Output)[side * hidden * labels..][..hidden * labels],
                labels,
            ),
        });
        Self {
            from_input: Packed::new(&from_input, 2 * width),
            bias: side_by_side(embedding + hidden).collect(),
            vocabulary,
            parameters,
            view,
            direct,
            encoder: None,
            layers,
            identity: Arc::default(),
        }
    }

    /// The same network on top of an encoder. Its embeddings must be [`super::INPUT_WIDTH`] long.
    pub fn with_encoder(self, encoder: Option<Arc<dyn Encoder>>) -> Self {
        Self { encoder, ..self }
    }

    /// The encoder beneath it, if it is a transformer tagger.
    pub fn encoder(&self) -> Option<&dyn Encoder> {
        self.encoder.as_deref()
    }

    /// Its dimensions.
    pub fn sizes(&self) -> Sizes {
        self.parameters.sizes
    }

    /// Finds where the cache has each token of a piece of the sentence.
    fn locate(&self, rows: Rows<'_>, piece: Range<usize>, buffers: &mut Buffers) {
        let Buffers {
            owner,
            known,
            cache,
            starts,
            rows: embeddings,
            input,
            ..
        } = buffers;
        if cache.len() > CACHE_NUMBERS || !Arc::ptr_eq(owner, &self.identity) {
            known.clear();
            cache.clear();
            *owner = self.identity.clone();
        }
        let embedding = self.sizes().embedding;
        let first_new = cache.len();
        let table = self.parameters.part(Part::Embeddings);
        input.clear();
        starts.clear();
        starts.extend(piece.map(|row| {
            let token = self.view.token(rows, row);
            *known.entry(token.identity()).or_insert_with(|| {
                let start = cache.len();
                let offset = input.len();
                embeddings.clear();
                self.vocabulary.look_up(token, embeddings);
                input.resize(offset + embedding, 0.0);
                self.vocabulary
                    .embed(embeddings, table, &mut input[offset..]);
                cache.extend(&self.bias);
                start
            })
        }));
        self.from_input.add_product(input, &mut cache[first_new..]);
    }
}

impl Network {
    /// Adds its scores to the workspace's lattice, passing over the nodes that are pinned.
    pub(crate) fn score(&self, rows: Rows<'_>, workspace: &mut Workspace) -> Result<()> {
        let Workspace {
            lattice,
            pinned,
            expander,
            keys,
            neural: buffers,
            ..
        } = workspace;
        let Sizes { hidden, labels, .. } = self.sizes();
        let bias = &self.parameters.part(Part::Output)[2 * hidden * labels..];
        for row in (0..rows.len()).filter(|&row| !pinned[row]) {
            lattice.node_mut(row).copy_from_slice(bias);
        }
        if let Some(direct) = &self.direct {
            let table = self.parameters.part(Part::Direct);
            let rows_in_use = &mut buffers.rows;
            expander.load(&direct.templates, rows)?;
            for row in (0..rows.len()).filter(|&row| !pinned[row]) {
                rows_in_use.clear();
                rows_in_use.extend(direct.look_up(expander, row, keys));
                Direct::add_scores(rows_in_use, table, lattice.node_mut(row));
            }
        }
        let width = GATES * hidden;
        let embedding = self.sizes().embedding;
        let has_roles = self.view.task == Task::Deletion;
        let encoded = self
            .encoder()
            .map(|encoder| encoder.inputs(rows, has_roles));
        let encoded = encoded.transpose()?.unwrap_or_default();
        // What the encoder adds to the gates, for each token of the piece in hand.
        let mut from_encoder = Vec::new();
        let mut located = None;
        for (direction, layer) in Direction::BOTH.into_iter().zip(&self.layers) {
            let mut cell = vec![0.0; hidden];
            let mut state = vec![0.0; hidden];
            for first in direction
                .positions(rows.len().div_ceil(PIECE))
                .map(|piece| piece * PIECE)
            {
                if located.replace(first) != Some(first) {
                    self.locate(rows, first..rows.len().min(first + PIECE), buffers);
                    if let Some(inputs) = encoded.chunks(PIECE * embedding).nth(first / PIECE) {
                        from_encoder = vec![0.0; inputs.len() / embedding * 2 * width];
                        self.from_input.add_product(inputs, &mut from_encoder);
                    }
                }
                let Buffers {
                    cache,
                    starts,
                    gates,
                    ..
                } = &mut *buffers;
                let start_of = |index: usize| starts[index] + direction as usize * width;
                let mut indices = direction.positions(starts.len()).peekable();
                while let Some(index) = indices.next() {
                    gates.clear();
                    gates.extend(&cache[start_of(index)..][..width]);
                    if let Some(terms) = from_encoder
                        .chunks(width)
                        .nth(2 * index + direction as usize)
                    {
                        gates
                            .iter_mut()
                            .zip(terms)
                            .for_each(|(gate, term)| *gate += term);
                    }
                    indices
                        .peek()
                        .inspect(|&&next| prefetch_row(cache, start_of(next), width));
                    layer.from_state.add_row_product(index, &state, gates);
                    cell::step(gates, &mut cell, &mut state);
                    if !pinned[first + index] {
                        layer
                            .to_labels
                            .add_product(&state, lattice.node_mut(first + index));
                    }
                }
            }
        }
        let class = lattice.transitions.add_class();
        let transitions = self.parameters.part(Part::Transitions);
        lattice.transitions.add_weights(transitions);
        for row in (1..rows.len()).filter(|&row| !pinned[row - 1] || !pinned[row]) {
            lattice.edges[row] = class;
        }
        Ok(())
    }
}
