//! Files that are saved while the window is open, or dropped on it.

use std::path::PathBuf;

use anyhow::Result;

use super::Session;
use crate::host::texture::TextureSource;
use crate::intake;
use crate::support::files;
use crate::support::language::Text;
use crate::text;
use crate::viewer::watch::Watcher;

impl Session {
    fn forget_the_old_picture(&mut self) {
        self.close_up.clear();
        self.inspector.forget();
    }

    /// Reads the shaders again. If they cannot be drawn, the picture stays and the reason shows.
    pub(super) fn reload_shaders(&mut self) {
        self.catch_up();
        let reloaded = intake::library(&self.drawn).and_then(|library| {
            self.shader_watcher.follow(&library);
            self.scoreboard.mark(&library, self.drawn.language);
            self.renderer.reload_shaders(&self.drawn, library)?;
            self.draw_timed()
        });
        self.forget_the_old_picture();
        self.overlay.dismiss();
        self.overlay.shader_error =
            reloaded.err().map(|error| self.tell("error", &Text::of_error(&error)));
        if self.overlay.shader_error.is_none() {
            let message = text!("shaders reloaded", "着色器已重新加载");
            files::tell(&self.drawn.language.of(&message));
            self.overlay.say(&message);
        }
        self.request_redraw();
    }

    /// Reads the texture's file again. If it is only half written, the picture stays.
    pub(super) fn reload_texture(&mut self) {
        self.catch_up();
        // While a built-in texture shows, the file is read when its turn comes.
        if self.drawn.texture.path().is_none() {
            return;
        }
        let reloaded = self.renderer.reload_texture(&self.drawn).and_then(|()| self.draw_timed());
        let message = text!("texture reloaded", "纹理已重新加载");
        if reloaded.is_ok() {
            self.forget_the_old_picture();
            files::tell(&self.drawn.language.of(&message));
        }
        self.report(reloaded.map(|()| message));
        self.request_redraw();
    }

    /// Loads a dropped image, or a shader, folder or archive with a solution.
    pub(super) fn load(&mut self, path: PathBuf) -> Result<Text> {
        self.catch_up();
        let mut settings = self.drawn.clone();
        let name = path.file_name().unwrap_or_default().display();
        let message = text!("loaded {name}", "已加载 {name}");
        if let Some(shaders) = intake::dropped_shaders(&path) {
            settings.shaders = Some(shaders);
            self.renderer.reload_shaders(&settings, intake::library(&settings)?)?;
            self.scoreboard.mark(self.renderer.library(), settings.language);
            self.shader_watcher = Watcher::new(self.renderer.library());
            self.overlay.shader_error = None;
        } else {
            settings.texture = TextureSource::File(path);
            let watcher = Watcher::new(&settings.texture);
            self.renderer.reload_texture(&settings)?;
            self.texture_watcher = watcher;
            self.home.own_texture = Some(settings.texture.clone());
        }
        self.forget_the_old_picture();
        self.wanted = settings.clone();
        self.drawn = settings;
        self.draw_timed()?;
        Ok(message)
    }
}
