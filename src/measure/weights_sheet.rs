//! `weights.png` of `compare --out`: the weights of each mode for one long footprint, at one scale.

use anyhow::Result;
use image::RgbImage;

use super::sheets::even_columns;
use crate::host::mode::Mode;
use crate::host::render::{Inspection, Renderer};
use crate::host::scene::{Scene, Shape};
use crate::host::settings::{Pixel, Settings};
use crate::images::Size;
use crate::support::language::Language;
use crate::text;
use crate::viewer::paint::sheet::{Tile, sheet};
use crate::viewer::paint::text::{Font, Span, wrap};
use crate::viewer::paint::weights_in_words::{color_of_share, count, percent};
use crate::viewer::paint::{Canvas, DIM, INK, PANEL, opaque, weights};

/// The pixel's sides in base texels. It is about 15 times as long as wide, so each of modes 5–8 takes
/// more probes than the one before.
const SIDES: [[f32; 2]; 2] = [[1.3, 0.0], [2.0, 19.0]];
/// Its centre, in base texels from the corner of a texel of level 5. It is off every level's symmetry,
/// so that no two weights are equal.
const CENTRE: [f32; 2] = [34.2, 29.8];
/// The pixel is the bottom left one of this frame.
const FRAME: Size = Size::new(2, 2);
const PIXEL: Pixel = Pixel { x: 0, y: 1 };

const PICTURE_SIDE: i32 = 280;
const CAPTION_LINES: i32 = 2;

pub fn weights_sheet(
    renderer: &mut Renderer,
    settings: &Settings,
    modes: &[Mode],
) -> Result<RgbImage> {
    let scene = scene(renderer.picture().size().level(settings.base_level));
    let language = settings.language;
    let font = Font::at_scale(1.0);
    let mut tiles = Vec::new();
    for &mode in modes {
        let settings = Settings { scene, size: FRAME, ..settings.only(mode) };
        let found = renderer.inspect(&settings, mode, PIXEL)?;
        let title = language.of(&mode.short_title());
        tiles.push(Tile {
            title,
            note: String::new(),
            picture: captioned(found.as_ref(), font, language),
        });
    }
    let columns = even_columns(tiles.len());
    Ok(sheet(&tiles, columns, Some(legend(font, language, columns as i32 * PICTURE_SIDE))))
}

fn scene(texture: Size) -> Scene {
    let [dx, dy] = SIDES;
    let [frame_width, frame_height] = FRAME.to_f32();
    let [[a, b, c], [d, e, f]] = [0, 1].map(|axis| {
        let corner = CENTRE[axis] - (dx[axis] + dy[axis]) / 2.0;
        [dx[axis] * frame_width, dy[axis] * frame_height, corner]
            .map(|x| x / texture.to_f32()[axis])
    });
    Scene { uv: [a, b, c, d, e, f], ..Scene::new(Shape::Flat) }
}

fn captioned(found: Option<&Inspection>, font: Font, language: Language) -> RgbImage {
    let [r, g, b, _] = PANEL;
    let height = PICTURE_SIDE + CAPTION_LINES * font.height() + 2 * font.pad();
    let mut canvas = Canvas::new(PICTURE_SIDE, height, opaque([r, g, b]));
    if let Some(found) = found {
        canvas.paste(
            &weights::picture(found, weights::Style::Assignment, PICTURE_SIDE, font),
            0,
            0,
        );
    }
    font.write_lines(&mut canvas, 0, PICTURE_SIDE + font.pad() / 2, &caption(found, language));
    canvas.to_rgb()
}

fn caption(found: Option<&Inspection>, language: Language) -> Vec<Vec<Span>> {
    let Some((found, weights)) = found.and_then(|found| Some((found, found.weights.as_ref()?)))
    else {
        return vec![vec![(
            text!(language, "no weights in the chain", "在 mipmap 链上没有权重"),
            DIM,
        )]];
    };
    let mut shares = Vec::new();
    for (name, share) in
        [(text!("skipped", "漏读"), found.skipped), (text!("outside", "多读"), found.outside)]
    {
        if let Some(share) = share {
            shares.push((language.of(&name) + " ", DIM));
            shares.push((percent(share) + "   ", color_of_share(share)));
        }
    }
    vec![vec![(count(weights, language), INK)], shares]
}

fn legend(font: Font, language: Language, width: i32) -> Canvas {
    let words = text!(
        language,
        "Yellow: one pixel on the texture. Pink: the texels that are read, brighter for more weight. White: probes.\n\
         Skipped: the share of the pixel that is not read, which causes aliasing.\n\
         Outside: the share of the weight that lies outside the pixel, which causes blur.",
        "黄框：一个像素在纹理上的足迹。粉色：读到的纹素，越亮权重越大。白点：探针。\n\
         漏读：足迹中没有被读到的比例，是走样的原因。多读：落在足迹之外的权重的比例，是模糊的原因。"
    );
    let lines = wrap(&words, (width / font.advance()) as usize).into_iter();
    font.panel(&lines.map(|line| vec![(line, DIM)]).collect::<Vec<_>>())
}
