//! The shaders that the window and `render` draw with, found as in one student's hand-in.

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::disk;
use super::obstacle::Obstacle;
use super::pairs::{self, Likelihood};
use super::tree::{self, Entry, Role};
use crate::host::settings::Settings;
use crate::host::shader::ShaderLibrary;
use crate::shading::ShaderFile;
use crate::text;

/// The shaders of `--shaders` and `--filter`, or else our own.
pub fn library(settings: &Settings) -> Result<ShaderLibrary> {
    let mut paths: Vec<PathBuf> =
        settings.filters.iter().filter_map(|mode| mode.path()).map(Path::to_owned).collect();
    let Some(path) = &settings.shaders else {
        return Ok(ShaderLibrary::new(None, paths));
    };
    let name = path.display();
    let failure = text!("cannot load shaders from {name}", "无法从 {name} 加载着色器");
    let node = disk::read(path, None, None).map_err(|cause| failure.caused_by(&cause))?;
    let mut pairs = pairs::all(&[Entry::of_input(&node, path)], &[]).pairs;
    pairs.retain(|pair| pair.likelihood <= Likelihood::Tied);
    if pairs.len() > 1 {
        let paths = pairs.iter().map(|pair| pair.short.as_str()).collect::<Vec<_>>().join(", ");
        let why = text!(
            "it has several ({paths}); name one of them",
            "其中有多个（{paths}），请指定一个"
        );
        return Err(failure.because(&why).into());
    }
    let pair = pairs.swap_remove(0);
    let mut answer = pair.answer.map_err(|obstacle| match obstacle {
        Obstacle::Unreadable(why) if node.role().is_some() => why,
        Obstacle::OnlyVertex if node.role().is_some() => text!(
            "{name} is a vertex shader; name the fragment shader, or their folder",
            "{name} 是顶点着色器；请指定片元着色器，或它们所在的文件夹"
        ),
        other if other.is_lack_of_a_shader() => failure.because(&text!(
            "it has no fragment.glsl; name the shader file itself",
            "其中没有 fragment.glsl，请直接指定着色器文件"
        )),
        other => failure.because(&other.explain()),
    })?;
    answer.fragment.name = pair.work;
    if let Some((vertex, source)) = answer.vertex.as_mut().zip(pair.vertex_source) {
        vertex.name = source;
    }
    paths.extend(pair.on_disk);
    if path.is_file() {
        paths.push(path.clone());
    }
    Ok(ShaderLibrary::new(Some(answer), paths))
}

/// What `--shaders` should be for a path that is dropped on the window, unless it is an image.
pub fn dropped_shaders(path: &Path) -> Option<PathBuf> {
    let name = path.file_name()?.to_string_lossy();
    let may_hold_shaders = path.is_dir()
        || tree::interest(&[], &name, u64::MAX).is_some()
        || ShaderFile::read(path).is_ok_and(|file| file.written().has_version());
    if !may_hold_shaders {
        return None;
    }
    // A vertex shader cannot run alone, so it stands for its folder.
    let is_vertex =
        disk::read(path, None, None).is_ok_and(|node| node.role() == Some(Role::Vertex));
    match path.parent() {
        Some(folder) if is_vertex => Some(folder.to_owned()),
        _ => Some(path.to_owned()),
    }
}
