//! The transition scores of each class of edge.

use super::forward_backward::exp_nonpositive;
use super::stride;

const REMEMBERED_SCORES: usize = 1 << 14;

/// One matrix for each class of edge. Class 0 is all zeros: a break in the chain.
#[derive(Default)]
pub struct Transitions {
    labels: usize,
    /// By class, label before, and padded label after.
    scores: Vec<f32>,
    /// The exponentials of the scores less their class's highest.
    pub(super) factors: Vec<f32>,
    /// The factors by class, label after, and padded label before.
    pub(super) transposed: Vec<f32>,
    /// Each class's highest score.
    pub(super) shifts: Vec<f32>,
    /// The labels and the scores that those were made of, if they were few.
    exponentiated: (usize, Vec<f32>),
}

impl Transitions {
    /// Leaves only class 0.
    pub fn reset(&mut self, labels: usize) {
        self.labels = labels;
        self.scores.clear();
        self.add_class();
    }

    /// How many labels there are.
    #[inline]
    pub fn labels(&self) -> usize {
        self.labels
    }

    /// How many numbers each class has, padding included.
    #[inline]
    pub fn class_size(&self) -> usize {
        self.labels * stride(self.labels)
    }

    /// How many classes there are.
    pub fn classes(&self) -> usize {
        self.scores.len() / self.class_size()
    }

    /// Adds a class with scores of zero, and returns its number.
    pub fn add_class(&mut self) -> u32 {
        self.scores
            .resize(self.scores.len() + self.class_size(), 0.0);
        self.classes() as u32 - 1
    }

    /// Adds one feature's weights, by label before and label after, to the newest class.
    pub fn add_weights(&mut self, matrix: &[f32]) {
        self.add_matrix(matrix, |weight| weight);
    }

    /// As [`Self::add_weights`], for a matrix whose cells `weight` decodes or scales.
    #[inline]
    pub fn add_matrix<T: Copy>(&mut self, matrix: &[T], weight: impl Fn(T) -> f32) {
        let start = self.scores.len() - self.class_size();
        let rows = self.scores[start..].chunks_exact_mut(stride(self.labels));
        for (scores, cells) in rows.zip(matrix.chunks_exact(self.labels)) {
            for (score, &cell) in scores.iter_mut().zip(cells) {
                *score += weight(cell);
            }
        }
    }

    /// The padded scores of one class.
    #[inline]
    pub fn class(&self, class: u32) -> &[f32] {
        &self.scores[class as usize * self.class_size()..][..self.class_size()]
    }

    /// Prepares the classes for the forward-backward pass.
    pub fn exponentiate(&mut self) {
        // Under a plain `B`, every sentence has the same.
        let (labels, scores) = &mut self.exponentiated;
        if *labels == self.labels
            && bytemuck::cast_slice::<_, u32>(scores)
                == bytemuck::cast_slice::<_, u32>(&self.scores)
        {
            return;
        }
        *labels = self.labels;
        scores.clear();
        if self.scores.len() <= REMEMBERED_SCORES {
            scores.extend(&self.scores);
        }
        let labels = self.labels;
        let stride = stride(self.labels);
        let size = self.class_size();
        for buffer in [&mut self.factors, &mut self.transposed] {
            buffer.clear();
            buffer.resize(self.scores.len(), 0.0);
        }
        self.shifts.clear();
        for (class, scores) in self.scores.chunks_exact(size).enumerate() {
            let rows = scores.chunks_exact(stride).map(|row| &row[..labels]);
            let highest = rows.clone().flatten().copied().fold(f32::MIN, f32::max);
            self.shifts.push(highest);
            for (from, row) in rows.enumerate() {
                for (to, &score) in row.iter().enumerate() {
                    let factor = exp_nonpositive(score - highest);
                    self.factors[class * size + from * stride + to] = factor;
                    self.transposed[class * size + to * stride + from] = factor;
                }
            }
        }
    }

    /// Turns the sums that the forward-backward pass gathered into expected counts.
    pub fn finish_counts(&self, sums: &mut [f32]) {
        for (sum, factor) in sums.iter_mut().zip(&self.factors) {
            *sum *= factor;
        }
    }
}
