//! Opens a core context of GL 3.3 or later, with a window or without.

use std::fmt;
use std::num::NonZeroU32;
use std::panic::{self, AssertUnwindSafe};
use std::rc::Rc;

use anyhow::{Context, Result, anyhow, bail};
use glow::HasContext;
use glutin::config::{Api, Config, ConfigTemplateBuilder};
use glutin::context::{
    ContextApi, ContextAttributesBuilder, GlProfile, NotCurrentContext, PossiblyCurrentContext,
    Version,
};
use glutin::display::GetGlDisplay;
use glutin::prelude::*;
use glutin::surface::{Surface, SwapInterval, WindowSurface};
use glutin_winit::{ApiPreference, DisplayBuilder, GlWindow};
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::window::{Window, WindowAttributes};

use super::Driver;
use crate::images::Size;

/// Which context to ask for. Some drivers give exactly the version that is asked for, and
/// then compile no later GLSL.
#[derive(Clone, Copy)]
pub enum GlVersion {
    /// 3.3, which is all that our own shaders need.
    Baseline,
    /// The newest that the driver has, for shaders that are not ours.
    Newest,
}

impl GlVersion {
    /// The versions to try, in order.
    fn steps(self) -> &'static [(u8, u8)] {
        match self {
            Self::Baseline => &[(3, 3)],
            Self::Newest => &[(4, 6), (4, 5), (4, 4), (4, 3), (4, 2), (4, 1), (4, 0), (3, 3)],
        }
    }
}

/// A shared handle to the context.
#[derive(Clone)]
pub struct Gl(Rc<Shared>);

/// What the handles share. It is dropped after the last GL object, field by field; other orders crash
/// NVIDIA on Wayland.
struct Shared {
    api: glow::Context,
    driver: Driver,
    context: PossiblyCurrentContext,
    screen: Option<(Surface<WindowSurface>, Window)>,
    /// The event loop of a hidden window.
    events: Option<EventLoop<()>>,
}

/// A hidden window is made without ever running its event loop.
enum Events<'a> {
    Idle(&'a EventLoop<()>),
    Running(&'a ActiveEventLoop),
}

/// There is no display server to open a window on.
#[derive(Debug)]
pub struct NoDisplay;

impl fmt::Display for NoDisplay {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("there is no display")
    }
}

impl std::error::Error for NoDisplay {}

/// The process's one event loop.
pub fn event_loop() -> Result<EventLoop<()>> {
    let builder = &mut EventLoop::builder();
    #[cfg(all(unix, not(target_vendor = "apple")))]
    super::system::choose_display_server(builder)?;
    builder.build().map_err(|_| NoDisplay.into())
}

impl Gl {
    pub fn with_window(
        events: &ActiveEventLoop,
        window: WindowAttributes,
        version: GlVersion,
    ) -> Result<Self> {
        Ok(Self(Rc::new(
            Shared::with_window(Events::Running(events), window, version).map_err(unusable)?,
        )))
    }

    /// A context that shows nothing: an EGL device where there are any, else a hidden window.
    pub fn headless(version: GlVersion) -> Result<Self> {
        #[cfg(all(unix, not(target_vendor = "apple")))]
        let shared = Shared::on_device(version)
            .or_else(|cause| Shared::with_hidden_window(version).map_err(|_| cause));
        #[cfg(not(all(unix, not(target_vendor = "apple"))))]
        let shared = Shared::with_hidden_window(version);
        Ok(Self(Rc::new(shared.map_err(unusable)?)))
    }

    pub(super) fn api(&self) -> &glow::Context {
        &self.0.api
    }

    pub fn driver(&self) -> &Driver {
        &self.0.driver
    }

    pub fn window(&self) -> Option<&Window> {
        self.0.screen.as_ref().map(|(_, window)| window)
    }

    pub fn resize_window_surface(&self, size: Size) {
        let sides = NonZeroU32::new(size.width).zip(NonZeroU32::new(size.height));
        if let (Some((surface, _)), Some((width, height))) = (&self.0.screen, sides) {
            surface.resize(&self.0.context, width, height);
        }
    }

    pub fn swap_buffers(&self) -> Result<()> {
        if let Some((surface, window)) = &self.0.screen {
            window.pre_present_notify();
            surface.swap_buffers(&self.0.context).context("cannot show the frame")?;
        }
        Ok(())
    }

    /// Hands everything drawn so far to the GPU, without waiting for it.
    pub fn flush(&self) {
        unsafe { self.api().flush() }
    }

    /// Waits until everything drawn so far is done.
    pub fn finish(&self) {
        unsafe { self.api().finish() }
    }

    /// Fails if a call since the last check did.
    pub fn check(&self) -> Result<()> {
        match unsafe { self.api().get_error() } {
            glow::NO_ERROR => Ok(()),
            glow::OUT_OF_MEMORY => {
                bail!("the driver is out of memory; use a smaller image or --size")
            }
            code => bail!(
                "the driver refused a call (GL error {code:#06x}); if the shader is your own, \
                 compare its inputs and uniforms with the assignment's"
            ),
        }
    }
}

/// Guides to WSL set this variable. It holds GLX to OpenGL 1.4, and does not affect EGL.
const INDIRECT: &str = "LIBGL_ALWAYS_INDIRECT";

fn is_glx_indirect() -> bool {
    cfg!(unix) && std::env::var_os(INDIRECT).is_some_and(|value| !value.is_empty() && value != "0")
}

/// Mesa's switch for drawing on the processor, with the values that Mesa takes for yes.
#[cfg(all(unix, not(target_vendor = "apple")))]
fn is_software_asked_for() -> bool {
    let value = std::env::var("LIBGL_ALWAYS_SOFTWARE").unwrap_or_default();
    ["1", "y", "yes", "t", "true"].contains(&value.to_lowercase().as_str())
}

/// Unless told otherwise glutin asks EGL for OpenGL ES 2, which a driver may be built without.
fn desktop_opengl() -> ConfigTemplateBuilder {
    ConfigTemplateBuilder::new().with_api(Api::OPENGL)
}

fn unusable(cause: anyhow::Error) -> anyhow::Error {
    if is_glx_indirect() {
        return anyhow!(
            "no usable OpenGL 3.3 context ({cause:#}); {INDIRECT} is set, which holds any driver \
             to OpenGL 1.4, so run: unset {INDIRECT}"
        );
    }
    anyhow!(
        "no usable OpenGL 3.3 driver ({cause:#}); update the graphics driver, or on Debian or \
         Ubuntu run: sudo apt install libegl1 libgl1-mesa-dri"
    )
}

impl Shared {
    #[cfg(all(unix, not(target_vendor = "apple")))]
    fn on_device(version: GlVersion) -> Result<Self> {
        use glutin::api::egl::device::Device;

        let mut devices: Vec<Device> = Device::query_devices().into_iter().flatten().collect();
        if is_software_asked_for() {
            devices.sort_by_key(|device| !device.extensions().contains("EGL_MESA_device_software"));
        }
        let mut cause = anyhow!("no EGL device was found");
        for device in devices {
            match Self::on_this_device(&device, version) {
                Ok(shared) => return Ok(shared),
                Err(error) => cause = error,
            }
        }
        Err(cause)
    }

    #[cfg(all(unix, not(target_vendor = "apple")))]
    fn on_this_device(
        device: &glutin::api::egl::device::Device,
        version: GlVersion,
    ) -> Result<Self> {
        use glutin::api::egl::display::Display;
        use glutin::config::ConfigSurfaceTypes;

        let display = unsafe { Display::with_device(device, None) }?;
        let template = desktop_opengl().with_surface_type(ConfigSurfaceTypes::empty());
        let config = unsafe { display.find_configs(template.build()) }?.next();
        let config = Config::Egl(config.context("the EGL device has no configuration")?);
        match create_context(&config, None, version)? {
            NotCurrentContext::Egl(context) => {
                Self::load(PossiblyCurrentContext::Egl(context.make_current_surfaceless()?))
            }
            _ => bail!("the EGL device gave another kind of context"),
        }
    }

    fn with_hidden_window(version: GlVersion) -> Result<Self> {
        let events = event_loop()?;
        let hidden = Window::default_attributes().with_visible(false);
        let mut shared = Self::with_window(Events::Idle(&events), hidden, version)?;
        shared.events = Some(events);
        Ok(shared)
    }

    fn with_window(
        events: Events,
        attributes: WindowAttributes,
        version: GlVersion,
    ) -> Result<Self> {
        let api =
            if is_glx_indirect() { ApiPreference::PreferEgl } else { ApiPreference::FallbackEgl };
        let builder =
            DisplayBuilder::new().with_preference(api).with_window_attributes(Some(attributes));
        let template = desktop_opengl().with_alpha_size(0);
        // The picker has to return a config even when there is none, so it leaves by unwinding.
        let pick = |configs: Box<dyn Iterator<Item = Config> + '_>| {
            configs
                .min_by_key(|config| (config.num_samples(), config.supports_transparency()))
                .unwrap_or_else(|| panic::resume_unwind(Box::new(())))
        };
        let build = || match events {
            Events::Idle(events) => builder.build(events, template, pick),
            Events::Running(events) => builder.build(events, template, pick),
        };
        let (window, config) = panic::catch_unwind(AssertUnwindSafe(build))
            .map_err(|_| anyhow!("the display has no OpenGL configuration"))?
            .map_err(|error| anyhow!("the display has no OpenGL: {error}"))?;
        let window = window.context("no window was created")?;

        let context = create_context(&config, Some(window.window_handle()?.as_raw()), version)?;
        let attributes = window.build_surface_attributes(Default::default())?;
        let surface = unsafe { config.display().create_window_surface(&config, &attributes) }?;
        let context = context.make_current(&surface)?;
        // Without vsync the picture is the same, so a refusal is no reason to stop.
        let _ = surface.set_swap_interval(&context, SwapInterval::Wait(NonZeroU32::MIN));
        let mut shared = Self::load(context)?;
        shared.screen = Some((surface, window));
        Ok(shared)
    }

    fn load(context: PossiblyCurrentContext) -> Result<Self> {
        let display = context.display();
        let api = unsafe {
            glow::Context::from_loader_function_cstr(|name| display.get_proc_address(name))
        };
        let driver = Driver::query(&api)?;
        unsafe {
            api.pixel_store_i32(glow::PACK_ALIGNMENT, 1);
            api.pixel_store_i32(glow::UNPACK_ALIGNMENT, 1);
            api.disable(glow::DITHER);
        }
        Ok(Self { api, driver, context, screen: None, events: None })
    }
}

fn create_context(
    config: &Config,
    window: Option<RawWindowHandle>,
    version: GlVersion,
) -> Result<NotCurrentContext> {
    for &(major, minor) in version.steps() {
        let attributes = ContextAttributesBuilder::new()
            .with_context_api(ContextApi::OpenGl(Some(Version::new(major, minor))))
            .with_profile(GlProfile::Core)
            .build(window);
        if let Ok(context) = unsafe { config.display().create_context(config, &attributes) } {
            return Ok(context);
        }
    }
    bail!("the driver is too old to give a 3.3 core context")
}
