//! Quality and cost of the filters, in numbers.

pub mod bench;
pub mod compare;
mod frame_times;
mod metrics;
mod sheets;

use crate::host::mode::Mode;

/// The driver's anisotropic filter is whatever its maker chose, and llvmpipe's is unusual.
fn driver_caveat(renderer: &str, modes: &[Mode]) -> Option<&'static str> {
    let applies =
        renderer.contains("llvmpipe") && modes.iter().any(|mode| mode.is_driver_anisotropic());
    if !applies {
        return None;
    }
    Some(
        "llvmpipe's anisotropic filter is its own (in Mesa 22.3 a one-level EWA that ignores the \
         limit), so driver-aniso* is no oracle for modes 5 to 8.",
    )
}
