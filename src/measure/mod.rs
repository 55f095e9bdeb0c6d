//! Quality and cost of the filters, in numbers.

pub mod bench;
pub mod compare;
mod frame_times;
mod metrics;
mod sheets;
mod weights_sheet;
pub mod write_up;
mod write_up_table;

use anyhow::Result;

use crate::host::mode::{Classic, Mode};
use crate::host::render::Renderer;
use crate::host::scene::{Scene, Shape};
use crate::host::settings::Settings;
use crate::host::shader::ShaderLibrary;
use crate::images::Size;
use crate::support::language::Text;
use crate::text;

/// The caveat for a table with the driver's anisotropic filter in it, if that filter ignores its limit.
fn driver_caveat(renderer: &Renderer, modes: &[Mode]) -> Result<Option<Text>> {
    let is_measured = modes.iter().any(|mode| mode.is_driver_anisotropic());
    if !is_measured || !ignores_the_limit(renderer)? {
        return Ok(None);
    }
    Ok(Some(text!(
        "This driver's anisotropic filter ignores the limit, as llvmpipe's one-level EWA in Mesa 22.3 \
         does, so driver-aniso2 to driver-aniso16 are one filter, and no oracle for modes 5 to 8.",
        "此驱动的各向异性过滤不理会上限（Mesa 22.3 中 llvmpipe 的单层 EWA 就是如此），\
         driver-aniso2 至 driver-aniso16 其实是同一种过滤，不能用来检验模式 5 至 8。"
    )))
}

/// Whether the limits 2 and 16 draw one picture of a floor that recedes to the horizon.
fn ignores_the_limit(measuring: &Renderer) -> Result<bool> {
    let gl = measuring.gl();
    if gl.driver().max_anisotropy <= Some(Classic::Aniso2.limit()) {
        return Ok(false);
    }
    let floor = Settings {
        scene: Scene::new(Shape::Floor),
        size: Size::new(64, 64),
        ..Settings::default()
    };
    let mut renderer = Renderer::new(gl, &floor, ShaderLibrary::default())?;
    let low = renderer.frame(&floor.only(Mode::Driver(Classic::Aniso2)))?;
    let high = renderer.frame(&floor.only(Mode::Driver(Classic::Aniso16)))?;
    Ok(low == high)
}
