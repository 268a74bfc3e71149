//! Where candle's tensors live.

use candle_core::Device;
use morphcut_runtime::{Error, ErrorKind, Result};

/// The first GPU, if the build has the means to use one.
pub fn gpu() -> Result<Option<Device>> {
    let device = if candle_core::utils::metal_is_available() {
        Device::new_metal(0)
    } else {
        Device::cuda_if_available(0)
    };
    Ok(Some(device.map_err(tensor_error)?).filter(|device| !device.is_cpu()))
}

/// A failure of candle, as an error for the user.
pub fn tensor_error(error: candle_core::Error) -> Error {
    let remedy = "with the cuda or metal feature, check the GPU, or build with only `neural`";
    Error::new(ErrorKind::Io, format!("candle failed: {error}"), remedy)
}
