//! The network as a safetensors file: its six matrices, and the keys of its vocabulary.

use super::cell::GATES;
use super::inputs::{View, Vocabulary};
use super::{Direct, Direction, Network, Parameters, Part, Sizes};
use crate::Settings;
use morphcut_features::Templates;
use safetensors::tensor::TensorView;
use safetensors::{Dtype, SafeTensors};

const VOCABULARY: &str = "vocabulary";

impl Network {
    /// Its weights, as a safetensors file.
    pub fn to_safetensors(&self) -> Vec<u8> {
        let keys = &self.vocabulary.keys;
        let key_bytes: Vec<u8> = keys.iter().flat_map(|key| key.to_le_bytes()).collect();
        let values = self.parameters.values.iter();
        let value_bytes: Vec<u8> = values.flat_map(|value| value.to_le_bytes()).collect();
        let matrices = Part::ALL.map(|part| {
            let shape = self.sizes().shape(part);
            let range = self.sizes().range(part);
            (
                part.name(),
                Dtype::F32,
                shape.to_vec(),
                &value_bytes[4 * range.start..4 * range.end],
            )
        });
        let tensors = matrices.into_iter().chain([(
            VOCABULARY,
            Dtype::U64,
            vec![keys.len()],
            &key_bytes[..],
        )]);
        let views = tensors.map(|(name, kind, shape, bytes)| {
            (
                name,
                TensorView::new(kind, shape, bytes).expect("the bytes fit the shape"),
            )
        });
        safetensors::serialize(views, None).expect("the header is small")
    }

    /// The network in a safetensors file, if that is sound and fits the settings.
    pub(crate) fn from_safetensors(
        bytes: &[u8],
        settings: &Settings,
        templates: Option<Templates>,
    ) -> Option<Self> {
        let file = SafeTensors::deserialize(bytes).ok()?;
        let tensor = |name, kind| file.tensor(name).ok().filter(|view| view.dtype() == kind);
        let shape =
            |part: Part| <[usize; 2]>::try_from(tensor(part.name(), Dtype::F32)?.shape()).ok();
        let [rows, embedding] = shape(Part::Embeddings)?;
        let hidden = shape(Part::Lstm(Direction::Forward))?[1] / GATES;
        let sizes = Sizes {
            rows,
            embedding,
            hidden,
            direct: shape(Part::Direct)?[0],
            labels: settings.labels.len(),
        };
        let fits = |width| (1..=Sizes::MAX_WIDTH).contains(&width);
        if !(fits(embedding) && fits(hidden) && u32::try_from(rows.max(sizes.direct)).is_ok())
            || templates.is_some() != (sizes.direct > 0)
            || Part::ALL
                .iter()
                .any(|&part| shape(part) != Some(sizes.shape(part)))
        {
            return None;
        }
        let mut values = Vec::with_capacity(sizes.total());
        for part in Part::ALL {
            let numbers = tensor(part.name(), Dtype::F32)?.data().as_chunks().0;
            values.extend(numbers.iter().map(|&bytes| f32::from_le_bytes(bytes)));
        }
        let keys = tensor(VOCABULARY, Dtype::U64)?.data().as_chunks().0;
        let keys: Vec<u64> = keys
            .iter()
            .map(|&bytes| u64::from_le_bytes(bytes))
            .collect();
        let buckets = rows
            .checked_sub(keys.len())
            .filter(|&buckets| buckets > 0)?;
        let is_sound = settings.columns > 0
            && keys.is_sorted()
            && values.iter().all(|value| value.abs() < Parameters::LARGEST);
        let parameters = Parameters { sizes, values };
        is_sound.then(|| {
            Self::new(
                Vocabulary { keys, buckets },
                parameters,
                View {
                    columns: settings.columns,
                    task: settings.task,
                },
                templates.map(|templates| Direct {
                    templates,
                    rows: sizes.direct,
                }),
            )
        })
    }
}
