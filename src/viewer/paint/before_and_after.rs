//! The close-up's panel: one part of two frames, enlarged side by side, above a sentence.

use image::RgbImage;
use unicode_width::UnicodeWidthStr;

use super::text::{Font, Span, wrap};
use super::zoom::{Differences, Place};
use super::{ACCENT, Canvas, Color, DIM, INK, PANEL, Panel};
use crate::host::settings::Pixel;
use crate::images::Size;

/// Below this root mean square difference, in 8-bit steps, two enlarged parts look the same.
const LEAST_VISIBLE: f64 = 4.0;
/// Below this one they have to be searched for their difference.
const LEAST_PLAIN: f64 = 20.0;
/// The panel leaves the sky only if the part that it could show from there has changed less than
/// this share of what the best part has.
const GOOD_ENOUGH: f64 = 0.75;
/// The panel's widest, in columns of text.
const MOST_COLUMNS: i32 = 108;

pub struct Words {
    /// Of the frame before, and of the frame after.
    pub names: [String; 2],
    pub sentence: String,
    /// What is added to the sentence if the two frames look the same, or if they differ only slightly.
    pub if_alike: String,
    pub if_slight: String,
    /// Leads to the inspector.
    pub invitation: String,
}

pub struct Shown {
    pub panels: Vec<Panel>,
    /// The pixel that changed most in the enlarged part, if there is such a part.
    pub focus: Option<Pixel>,
}

/// The part that is enlarged, and the rows that the panel takes.
struct Plan {
    place: Place,
    top: i32,
    panel_height: i32,
}

/// How the panel shares out the frame's upper third, which is sky over the quad and over the road.
pub struct Layout {
    font: Font,
    frame: Size,
    /// The first row that the status line and the messages cover.
    floor: i32,
    /// The width of the panel's contents.
    width: i32,
}

impl Layout {
    pub fn new(font: Font, frame: Size, floor: i32) -> Self {
        let width = (frame.width as i32 - 4 * font.pad()).min(MOST_COLUMNS * font.advance());
        Self { font, frame, floor, width }
    }

    /// The marker and the panel, or only the words if there is nothing to see or no room to show it.
    pub fn panels(&self, frames: [&RgbImage; 2], words: &Words) -> Shown {
        let differences = Differences::between(frames[0], frames[1]);
        let mut sentence = self.lines(&words.sentence, INK);
        let Some(mut plan) = self.plan(&differences, sentence.len()) else {
            return self.only_words(words, "");
        };
        let difference = differences.within(plan.place);
        if difference < LEAST_VISIBLE {
            return self.only_words(words, &words.if_alike);
        }
        if difference < LEAST_PLAIN && !words.if_slight.is_empty() {
            let longer = [sentence.clone(), self.lines(&words.if_slight, ACCENT)].concat();
            if let Some(with_the_remark) = self.plan(&differences, longer.len()) {
                (plan, sentence) = (with_the_remark, longer);
            }
        }

        let Plan { place, top: y, panel_height } = plan;
        let (pad, zoom) = (self.font.pad(), self.zoom());
        let [width, height] = [place.size.width, place.size.height].map(|side| side as i32);
        let mut canvas = Canvas::new(self.width + 2 * pad, panel_height, PANEL);
        let tiles_top = pad * 3 / 4 + self.font.height();
        let lefts = [pad, pad + self.width - width * zoom];
        for (side, color) in [DIM, ACCENT].into_iter().enumerate() {
            let name = shortened(&words.names[side], (width * zoom / self.font.advance()) as usize);
            self.font.write(&mut canvas, lefts[side], pad / 2, &name, color);
            let tile = place.enlarged(frames[side], zoom as u32);
            canvas.paste(&Canvas::from(&tile), lefts[side], tiles_top);
        }
        self.font.write_lines(&mut canvas, pad, tiles_top + height * zoom + pad * 3 / 4, &sentence);
        let after_the_name = lefts[1] + self.font.width(&words.names[1]) + 2 * pad;
        let left = pad + self.width - self.font.width(&words.invitation);
        if left >= after_the_name {
            self.font.write(&mut canvas, left, pad / 2, &words.invitation, DIM);
        }
        let panels = vec![place.marker(self.margin()), self.centred(canvas, y)];
        Shown { panels, focus: differences.largest_pixel(place) }
    }

    fn zoom(&self) -> i32 {
        (self.font.height() / 5).max(1)
    }

    /// The enlarged parts get the room that so many lines of text leave.
    fn plan(&self, differences: &Differences, lines: usize) -> Option<Plan> {
        let pad = self.font.pad();
        let text_height = (1 + lines as i32) * self.font.height() + 2 * pad;
        let tile_height =
            (self.frame.height as i32 / 3 - pad - text_height).max(2 * self.font.height());
        let [width, height] =
            [(self.width - pad) / 2, tile_height].map(|side| (side / self.zoom()).max(1));
        let panel_height = text_height + height * self.zoom();
        let (top, place) =
            self.arrange(differences, Size::new(width as u32, height as u32), panel_height)?;
        Some(Plan { place, top, panel_height })
    }

    /// A mode's name and its sentence, with a remark below them.
    pub fn only_words(&self, words: &Words, remark: &str) -> Shown {
        let lines = [(&*words.names[1], ACCENT), (&words.sentence, INK), (remark, ACCENT)];
        let mut lines = lines.map(|(text, color)| self.lines(text, color)).concat();
        let invitation = format!("   {}", words.invitation);
        if self.font.lines_width(&lines[..1]) + self.font.width(&invitation) <= self.width {
            lines[0].push((invitation, DIM));
        }
        Shown { panels: vec![self.centred(self.font.panel(&lines), self.font.pad())], focus: None }
    }

    /// The panel's top row, and the part that changed most among those that it leaves in sight.
    fn arrange(&self, differences: &Differences, part: Size, height: i32) -> Option<(i32, Place)> {
        let best = |first: i32, end: i32| {
            let rows = [first + self.margin(), end - self.margin()].map(|row| row.max(0) as u32);
            differences.largest(part, rows[0]..rows[1])
        };
        let high = self.font.pad();
        let low = self.floor - self.font.pad() / 2 - height;
        let below = best(high + height, self.floor)?;
        match best(0, low) {
            Some(above) if differences.within(below) < GOOD_ENOUGH * differences.within(above) => {
                Some((low, above))
            }
            _ => Some((high, below)),
        }
    }

    /// The room that the marker takes around the part.
    fn margin(&self) -> i32 {
        self.font.height() / 3
    }

    fn lines(&self, text: &str, color: Color) -> Vec<Vec<Span>> {
        let columns = (self.width / self.font.advance()).max(1) as usize;
        wrap(text, columns).into_iter().map(|line| vec![(line, color)]).collect()
    }

    fn centred(&self, canvas: Canvas, y: i32) -> Panel {
        Panel { x: (self.frame.width as i32 - canvas.width()) / 2, y, canvas }
    }
}

/// A name that is too long keeps its key and its end, where the two sides' settings differ.
fn shortened(name: &str, columns: usize) -> String {
    if name.width() <= columns {
        return name.to_owned();
    }
    let mut characters = name.chars();
    let start: String = characters.by_ref().take(2).chain("..".chars()).collect();
    while start.width() + characters.as_str().width() > columns && characters.next().is_some() {}
    start + characters.as_str()
}
