//! An encoder's `model.safetensors`, of which only the parts in use are read.
//!
//! Most of the file is the embeddings of a large vocabulary, so those stay on disk.

use crate::config::Config;
use crate::layer;
use crate::matrix::{Matrix, PANEL, Row, ViewMut};
use half::{bf16, f16};
use morphcut_runtime::positioned::Positioned;
use morphcut_runtime::{Error, Result};
use safetensors::Dtype;
use safetensors::tensor::{Metadata, TensorInfo};
use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;

const WORDS: &str = "embeddings.word_embeddings.weight";
const LONGEST_HEADER: u64 = 16 << 20;
const REMEDY: &str = "download the encoder again, or save it with transformers' `save_pretrained`";

pub struct WeightsFile {
    file: File,
    name: String,
    tensors: Metadata,
    /// Where the numbers start.
    origin: u64,
    /// What stands before every name, such as `roberta.`, if the encoder was saved with a head.
    prefix: String,
}

impl WeightsFile {
    pub fn open(path: &Path) -> Result<Self> {
        let name = path.to_string_lossy().into_owned();
        let file = File::open(path).map_err(|error| Error::reading(&name, &error))?;
        let damaged = || {
            Error::model("this is no whole safetensors file of an encoder", REMEDY).in_file(&name)
        };
        let mut length = [0; 8];
        (&file).read_exact(&mut length).map_err(|_| damaged())?;
        let length = u64::from_le_bytes(length).min(LONGEST_HEADER);
        let header = std::io::BufReader::new((&file).take(length));
        let tensors: Metadata = serde_json::from_reader(header).map_err(|_| damaged())?;
        let origin = 8 + length;
        let size = file.metadata().map_or(0, |about| about.len());
        let prefixes = tensors.offset_keys().into_iter();
        let prefix = (prefixes
            .filter_map(|name| name.strip_suffix(WORDS).map(String::from))
            .next())
        .filter(|_| size.checked_sub(origin) == Some(tensors.data_len() as u64))
        .ok_or_else(damaged)?;
        Ok(Self {
            file,
            name,
            tensors,
            origin,
            prefix,
        })
    }

    fn misfit(&self, tensor: &str) -> Error {
        let cause =
            format!("the tensor {tensor} is missing, or does not fit the encoder's other files");
        Error::model(cause, REMEDY).in_file(&self.name)
    }

    fn find(&self, name: &str) -> Option<&TensorInfo> {
        // The first BERT models have TensorFlow's names for a norm's weights.
        let old = name
            .replace("LayerNorm.weight", "LayerNorm.gamma")
            .replace("LayerNorm.bias", "LayerNorm.beta");
        [name, &old]
            .iter()
            .find_map(|name| self.tensors.info(&format!("{}{name}", self.prefix)))
    }

    /// Some `rows` of a tensor that has `width` numbers in each.
    pub fn rows(&self, name: &str, rows: Range<usize>, width: usize) -> Result<Vec<f32>> {
        let fits = |tensor: &&TensorInfo| {
            tensor.shape.last() == Some(&width) && rows.end * width <= tensor.shape.iter().product()
        };
        let tensor = self
            .find(name)
            .filter(fits)
            .ok_or_else(|| self.misfit(name))?;
        let size = tensor.dtype.bitsize() / 8;
        let start = self.origin + (tensor.data_offsets.0 + rows.start * width * size) as u64;
        let mut bytes = vec![0; rows.len() * width * size];
        let read = Positioned::new(&self.file, start).read_exact(&mut bytes);
        read.map_err(|error| Error::reading(&self.name, &error))?;
        let halves = bytes.as_chunks().0.iter().copied();
        let values: Vec<f32> = match tensor.dtype {
            Dtype::F32 => bytes
                .as_chunks()
                .0
                .iter()
                .copied()
                .map(f32::from_le_bytes)
                .collect(),
            Dtype::F16 => halves.map(|half| f16::from_le_bytes(half).into()).collect(),
            Dtype::BF16 => halves
                .map(|half| bf16::from_le_bytes(half).into())
                .collect(),
            _ => return Err(self.misfit(name)),
        };
        let is_finite = values
            .iter()
            .fold(true, |all, value| all & value.is_finite());
        is_finite.then_some(values).ok_or_else(|| self.misfit(name))
    }

    pub fn embedding(&self, piece: u32, width: usize) -> Result<Vec<f32>> {
        self.rows(WORDS, piece as usize..piece as usize + 1, width)
    }

    /// Fills a norm's two rows.
    pub fn read_norm(&self, name: &str, mut norm: ViewMut<'_>) -> Result<()> {
        for (row, part) in ["weight", "bias"].into_iter().enumerate() {
            let values = self.rows(&format!("{name}.LayerNorm.{part}"), 0..1, norm.columns)?;
            norm.write(row, 0, &values);
        }
        Ok(())
    }

    /// Fills a linear map with those that have these `names`, side by side.
    fn read_linear(&self, layer: &str, names: &[&str], mut map: ViewMut<'_>) -> Result<()> {
        let (depth, width) = (map.rows - 1, map.columns / names.len());
        for (name, first) in names.iter().zip((0..).step_by(width)) {
            // PyTorch keeps a row for each output.
            let weights = self.rows(&format!("{layer}.{name}.weight"), 0..width, depth)?;
            map.set_part(
                0,
                first,
                Matrix::from_rows(&weights, depth).transposed().view(),
            );
            map.write(
                depth,
                first,
                &self.rows(&format!("{layer}.{name}.bias"), 0..1, width)?,
            );
        }
        Ok(())
    }

    /// The weights of the layers with these numbers, one after another.
    pub fn layers(&self, config: &Config, numbers: Range<usize>) -> Result<Vec<Row>> {
        let size = layer::size(config);
        // The sizes in the configuration must not be able to claim memory that no weights fill.
        if numbers.len() * config.hidden_size * (config.hidden_size + config.intermediate_size)
            > self.tensors.data_len()
        {
            return Err(self.misfit("encoder.layer"));
        }
        let mut rows = vec![[0.0; PANEL]; numbers.len() * size];
        for (number, rows) in numbers.zip(rows.chunks_mut(size)) {
            let name = &format!("encoder.layer.{number}");
            let [asking, mixing, first, up, down, second] = layer::matrices_mut(config, rows);
            let thirds = [
                "attention.self.query",
                "attention.self.key",
                "attention.self.value",
            ];
            self.read_linear(name, &thirds, asking)?;
            self.read_linear(name, &["attention.output.dense"], mixing)?;
            self.read_norm(&format!("{name}.attention.output"), first)?;
            self.read_linear(name, &["intermediate.dense"], up)?;
            self.read_linear(name, &["output.dense"], down)?;
            self.read_norm(&format!("{name}.output"), second)?;
        }
        Ok(rows)
    }
}
