//! The whole assignment in one file: `cargo minimal`, then press 1 to 8.
//!
//! It opens a GL 3.3 window, builds and uploads the mip levels, sets the anisotropy parameter, and
//! draws the tilted quad with the two shaders. `texfilter` draws the same picture.

// Every GL call is unsafe. These are sound because the one context is current on the one thread.
#![allow(unsafe_code)]

use std::error::Error;
use std::num::NonZeroU32;

use glow::{HasContext, PixelUnpackData, Program, TEXTURE_2D};
use glutin::config::{Api, ConfigTemplateBuilder};
use glutin::context::{self, ContextApi, ContextAttributesBuilder, GlProfile, Version};
use glutin::display::GetGlDisplay;
use glutin::prelude::*;
use glutin::surface::{Surface, WindowSurface};
use glutin_winit::{DisplayBuilder, GlWindow};
use image::Rgb32FImage;
use nalgebra_glm as glm;
use raw_window_handle::HasWindowHandle;
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::keyboard::KeyCode;
use winit::window::{Window, WindowId};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

// ---- 1. The mip chain ---------------------------------------------------------------------------

/// The image in linear light, which is what may be averaged, with the bottom row first.
fn load_image() -> Result<Rgb32FImage> {
    let png = include_bytes!("../../textures/checker.png");
    let mut image = image::load_from_memory(png)?.flipv().into_rgb32f();
    for c in image.iter_mut() {
        *c = if *c <= 0.04045 { *c / 12.92 } else { ((*c + 0.055) / 1.055).powf(2.4) };
    }
    Ok(image)
}

/// The old texels under new texel `i` on one axis, each with the share of it that it covers.
fn covered(i: u32, old: u32, new: u32) -> impl Iterator<Item = (u32, f32)> {
    // Measured in 1/new of an old texel, every border is a whole number.
    let (start, end) = (i * old, (i + 1) * old);
    let overlap = move |k: u32| end.min((k + 1) * new) - start.max(k * new);
    (start / new..end.div_ceil(new)).map(move |k| (k, overlap(k) as f32 / old as f32))
}

/// The next level: half the size, each texel the mean of the area that it covers.
fn halve(level: &Rgb32FImage) -> Rgb32FImage {
    let (width, height) = ((level.width() / 2).max(1), (level.height() / 2).max(1));
    Rgb32FImage::from_fn(width, height, |x, y| {
        let mut mean = glm::Vec3::zeros();
        for (j, share_y) in covered(y, level.height(), height) {
            for (i, share_x) in covered(x, level.width(), width) {
                mean += share_x * share_y * glm::Vec3::from(level[(i, j)].0);
            }
        }
        image::Rgb(mean.into())
    })
}

// ---- 2. The texture -----------------------------------------------------------------------------

unsafe fn upload_texture(gl: &glow::Context) -> Result<()> {
    use glow::{FLOAT, NEAREST, NEAREST_MIPMAP_NEAREST, RGB, RGB16};
    let mut level = load_image()?;
    let last = level.width().max(level.height()).ilog2() as i32;
    unsafe {
        gl.bind_texture(TEXTURE_2D, Some(gl.create_texture()?));
        for n in 0..=last {
            let (width, height) = (level.width() as i32, level.height() as i32);
            let texels = PixelUnpackData::Slice(Some(level.as_raw().align_to().1));
            gl.tex_image_2d(TEXTURE_2D, n, RGB16 as i32, width, height, 0, RGB, FLOAT, texels);
            level = halve(&level);
        }

        // `texelFetch` ignores the filter, but reaches the other levels only under a mipmapped one.
        gl.tex_parameter_i32(TEXTURE_2D, glow::TEXTURE_MIN_FILTER, NEAREST_MIPMAP_NEAREST as i32);
        gl.tex_parameter_i32(TEXTURE_2D, glow::TEXTURE_MAG_FILTER, NEAREST as i32);

        // The limit of the driver's own filter, `texture()`. Modes 5 to 8 do its work by hand.
        let names = ["GL_EXT_texture_filter_anisotropic", "GL_ARB_texture_filter_anisotropic"];
        if names.iter().any(|name| gl.supported_extensions().contains(*name)) {
            let most = gl.get_parameter_f32(glow::MAX_TEXTURE_MAX_ANISOTROPY_EXT);
            gl.tex_parameter_f32(TEXTURE_2D, glow::TEXTURE_MAX_ANISOTROPY_EXT, most.min(16.0));
        }
    }
    Ok(())
}

// ---- 3. The shaders and the quad ----------------------------------------------------------------

unsafe fn build_program(gl: &glow::Context) -> Result<Program> {
    let stages = [
        (glow::VERTEX_SHADER, include_str!("../../glsl/vertex.glsl")),
        (glow::FRAGMENT_SHADER, include_str!("../../glsl/fragment.glsl")),
    ];
    unsafe {
        let program = gl.create_program()?;
        for (kind, source) in stages {
            let shader = gl.create_shader(kind)?;
            gl.shader_source(shader, source);
            gl.compile_shader(shader);
            if !gl.get_shader_compile_status(shader) {
                return Err(gl.get_shader_info_log(shader).into());
            }
            gl.attach_shader(program, shader);
        }
        gl.link_program(program);
        if !gl.get_program_link_status(program) {
            return Err(gl.get_program_info_log(program).into());
        }
        gl.use_program(Some(program));
        Ok(program)
    }
}

unsafe fn upload_quad(gl: &glow::Context) -> Result<()> {
    // Two triangles. A vertex is attr0 (x, y, z), then attr1 (u, v).
    let corners = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 0.0), (1.0, 1.0), (0.0, 1.0)];
    let vertices: [[f32; 5]; 6] = corners.map(|(u, v)| [2.0 * u - 1.0, 2.0 * v - 1.0, 0.0, u, v]);
    let stride = size_of::<[f32; 5]>() as i32;
    let uv_offset = size_of::<[f32; 3]>() as i32;
    unsafe {
        gl.bind_vertex_array(Some(gl.create_vertex_array()?));
        gl.bind_buffer(glow::ARRAY_BUFFER, Some(gl.create_buffer()?));
        gl.buffer_data_u8_slice(glow::ARRAY_BUFFER, vertices.align_to().1, glow::STATIC_DRAW);
        for (location, floats, offset) in [(0, 3, 0), (1, 2, uv_offset)] {
            gl.enable_vertex_attrib_array(location);
            gl.vertex_attrib_pointer_f32(location, floats, glow::FLOAT, false, stride, offset);
        }
    }
    Ok(())
}

// ---- 4. A frame ---------------------------------------------------------------------------------

unsafe fn draw(gl: &glow::Context, program: Program, mode: i32, [w, h]: [i32; 2]) -> Result<()> {
    use glow::{COLOR_ATTACHMENT0, COLOR_BUFFER_BIT, FRAMEBUFFER, RENDERBUFFER};
    let model = glm::rotation((-80f32).to_radians(), &glm::Vec3::x());
    let view = glm::translation(&glm::vec3(0.0, 0.0, -0.8));
    let projection = glm::perspective(w as f32 / h as f32, 75f32.to_radians(), 0.1, 100.0);
    unsafe {
        // The shader's linear light must be encoded as sRGB. Drivers disagree about doing that
        // for a window, so the frame is drawn into an sRGB buffer and then copied.
        let (frame, pixels) = (gl.create_framebuffer()?, gl.create_renderbuffer()?);
        gl.bind_renderbuffer(RENDERBUFFER, Some(pixels));
        gl.renderbuffer_storage(RENDERBUFFER, glow::SRGB8_ALPHA8, w, h);
        gl.bind_framebuffer(FRAMEBUFFER, Some(frame));
        gl.framebuffer_renderbuffer(FRAMEBUFFER, COLOR_ATTACHMENT0, RENDERBUFFER, Some(pixels));
        gl.viewport(0, 0, w, h);
        gl.clear_color(0.2, 0.302, 0.4, 1.0);
        gl.clear(COLOR_BUFFER_BIT);
        gl.enable(glow::FRAMEBUFFER_SRGB);

        let uniform = |name| gl.get_uniform_location(program, name);
        for (name, matrix) in [("model", model), ("view", view), ("projection", projection)] {
            gl.uniform_matrix_4_f32_slice(uniform(name).as_ref(), false, matrix.as_slice());
        }
        gl.uniform_1_i32(uniform("texSlot").as_ref(), 0);
        gl.uniform_1_i32(uniform("filteringMode").as_ref(), mode);
        gl.draw_arrays(glow::TRIANGLES, 0, 6);

        gl.disable(glow::FRAMEBUFFER_SRGB);
        gl.bind_framebuffer(glow::DRAW_FRAMEBUFFER, None);
        gl.blit_framebuffer(0, 0, w, h, 0, 0, w, h, COLOR_BUFFER_BIT, glow::NEAREST);
        gl.delete_framebuffer(frame);
        gl.delete_renderbuffer(pixels);
    }
    Ok(())
}

// ---- 5. The window ------------------------------------------------------------------------------

const OLD_DRIVER: &str = "OpenGL 3.3 is needed, and the driver does not offer it; install or \
    update the graphics driver (on Linux, also unset LIBGL_ALWAYS_INDIRECT)";

fn title(mode: i32) -> String {
    let plain = ["nearest", "bilinear", "bilinear with mipmaps", "trilinear"];
    let name = match mode {
        1..=4 => plain[mode as usize - 1].to_owned(),
        _ => format!("anisotropic {}x", 1 << (mode - 4)),
    };
    format!("minimal: mode {mode}, {name} (press 1 to 8)")
}

/// The fields are freed in this order, which some drivers insist on.
struct Screen {
    gl: glow::Context,
    program: Program,
    context: context::PossiblyCurrentContext,
    surface: Surface<WindowSurface>,
    window: Window,
}

fn open(events: &ActiveEventLoop, mode: i32) -> Result<Screen> {
    let attributes = Window::default_attributes()
        .with_title(title(mode))
        .with_inner_size(winit::dpi::LogicalSize::new(960, 540));
    let (window, config) = DisplayBuilder::new().with_window_attributes(Some(attributes)).build(
        events,
        ConfigTemplateBuilder::new().with_api(Api::OPENGL).with_alpha_size(0),
        |configs| configs.min_by_key(|c| c.num_samples()).unwrap_or_else(|| fail(OLD_DRIVER)),
    )?;
    let (window, display) = (window.ok_or("no window was created")?, config.display());
    let core_3_3 = ContextAttributesBuilder::new()
        .with_context_api(ContextApi::OpenGl(Some(Version::new(3, 3))))
        .with_profile(GlProfile::Core)
        .build(Some(window.window_handle()?.as_raw()));
    let of_window = window.build_surface_attributes(Default::default())?;
    unsafe {
        let surface = display.create_window_surface(&config, &of_window)?;
        let context = display.create_context(&config, &core_3_3).map_err(|_| OLD_DRIVER)?;
        let context = context.make_current(&surface)?;
        let gl = glow::Context::from_loader_function_cstr(|name| display.get_proc_address(name));
        // Windows without a graphics driver gives OpenGL 1.1, whatever was asked for.
        if (gl.version().major, gl.version().minor) < (3, 3) {
            return Err(OLD_DRIVER.into());
        }
        upload_texture(&gl)?;
        upload_quad(&gl)?;
        // macOS sends no first redraw by itself.
        window.request_redraw();
        Ok(Screen { program: build_program(&gl)?, gl, context, surface, window })
    }
}

struct App {
    screen: Option<Screen>,
    mode: i32,
    outcome: Result<()>,
}

impl ApplicationHandler for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        self.outcome = open(events, self.mode).map(|screen| self.screen = Some(screen));
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        use KeyCode::*;
        let Some(Screen { gl, program, context, surface, window }) = &self.screen else { return };
        match event {
            WindowEvent::KeyboardInput { event, .. } if event.state.is_pressed() => {
                let top = [Digit1, Digit2, Digit3, Digit4, Digit5, Digit6, Digit7, Digit8];
                let pad = [Numpad1, Numpad2, Numpad3, Numpad4, Numpad5, Numpad6, Numpad7, Numpad8];
                let key = event.physical_key;
                if let Some(i) = (0..8).find(|&i| key == top[i] || key == pad[i]) {
                    self.mode = i as i32 + 1;
                    window.set_title(&title(self.mode));
                    window.request_redraw();
                } else if key == Escape {
                    events.exit();
                }
            }
            WindowEvent::RedrawRequested => {
                // A minimised window has no area.
                let [w, h]: [u32; 2] = window.inner_size().into();
                if let [Some(width), Some(height)] = [w, h].map(NonZeroU32::new) {
                    surface.resize(context, width, height);
                    let drawn = unsafe { draw(gl, *program, self.mode, [w as i32, h as i32]) };
                    self.outcome = drawn.and_then(|()| Ok(surface.swap_buffers(context)?));
                }
            }
            // macOS may not ask for a redraw by itself.
            WindowEvent::Resized(_) => window.request_redraw(),
            WindowEvent::CloseRequested => events.exit(),
            _ => {}
        }
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        if self.outcome.is_err() {
            events.exit();
        }
    }

    /// GL has to be freed while the display connection is still open.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.screen = None;
    }
}

fn fail(error: impl std::fmt::Display) -> ! {
    eprintln!("error: {error}");
    std::process::exit(1)
}

fn main() {
    let no_display = "there is no display to open a window on; run this on a desktop";
    let events = EventLoop::new().unwrap_or_else(|_| fail(no_display));
    let mut app = App { screen: None, mode: 1, outcome: Ok(()) };
    events.run_app(&mut app).unwrap_or_else(|error| fail(error));
    app.outcome.unwrap_or_else(|error| fail(error));
}
