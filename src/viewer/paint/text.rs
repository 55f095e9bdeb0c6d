//! Monospaced text, in which a Chinese character takes two columns.

use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster_width};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::glyphs::{self, Cell};
use super::{Canvas, Color, PANEL};

/// A piece of a line, in one colour.
pub type Span = (String, Color);

/// One size of the built-in monospaced letters.
#[derive(Clone, Copy)]
pub struct Font {
    raster: RasterHeight,
    /// How often each pixel of the largest raster is repeated, for letters that are larger still.
    repeat: i32,
}

impl Font {
    /// The font for a display of this scale factor.
    pub fn at_scale(scale: f64) -> Self {
        let repeat = (scale / 2.5).ceil().max(1.0);
        let raster = match (18.0 * scale / repeat) as u32 {
            ..18 => RasterHeight::Size16,
            18..22 => RasterHeight::Size20,
            22..28 => RasterHeight::Size24,
            _ => RasterHeight::Size32,
        };
        Self { raster, repeat: repeat as i32 }
    }

    /// The display's font, or a smaller one if that leaves fewer than 72 columns in the frame.
    pub fn for_frame(scale: f64, width: u32) -> Self {
        Self::at_scale(scale.min(f64::from(width) / 660.0))
    }

    pub fn height(self) -> i32 {
        self.raster.val() as i32 * self.repeat
    }

    pub fn advance(self) -> i32 {
        get_raster_width(FontWeight::Regular, self.raster) as i32 * self.repeat
    }

    /// The gap around things, in proportion to the text.
    pub fn pad(self) -> i32 {
        self.height() * 2 / 5
    }

    pub fn width(self, text: &str) -> i32 {
        text.chars().map(columns_of).sum::<usize>() as i32 * self.advance()
    }

    /// Returns where the next character would go.
    pub fn write(
        self,
        canvas: &mut Canvas,
        mut left: i32,
        top: i32,
        text: &str,
        color: Color,
    ) -> i32 {
        for character in text.chars().filter(|&character| columns_of(character) > 0) {
            let width = columns_of(character) as i32 * self.advance();
            let cell =
                Cell { width: width as usize, height: self.height() as usize, raster: self.raster };
            for (i, &ink) in
                (0..).zip(glyphs::ink(character, cell).iter()).filter(|(_, ink)| **ink > 0)
            {
                canvas.blend(left + i % width, top + i / width, color, f32::from(ink) / 255.0);
            }
            left += width;
        }
        left
    }

    /// The width of the longest line.
    pub fn lines_width(self, lines: &[Vec<Span>]) -> i32 {
        let width = |line: &Vec<Span>| line.iter().map(|(text, _)| self.width(text)).sum();
        lines.iter().map(width).max().unwrap_or(0)
    }

    pub fn write_lines(self, canvas: &mut Canvas, left: i32, top: i32, lines: &[Vec<Span>]) {
        for (row, line) in (0..).zip(lines) {
            let top = top + row * self.height();
            line.iter()
                .fold(left, |left, (text, color)| self.write(canvas, left, top, text, *color));
        }
    }

    /// Lines of text on a dark panel that fits them.
    pub fn panel(self, lines: &[Vec<Span>]) -> Canvas {
        let pad = self.pad();
        let height = lines.len() as i32 * self.height();
        let mut canvas = Canvas::new(self.lines_width(lines) + 2 * pad, height + pad, PANEL);
        self.write_lines(&mut canvas, pad, pad / 2, lines);
        canvas
    }

    pub fn label(self, text: &str, color: Color) -> Canvas {
        self.panel(&[vec![(text.to_owned(), color)]])
    }

    /// How many characters fit on a panel in a frame this wide.
    pub fn columns(self, frame_width: u32) -> usize {
        ((frame_width as i32 - 4 * self.pad()) / self.advance()).max(1) as usize
    }
}

fn columns_of(character: char) -> usize {
    character.width().unwrap_or(1)
}

pub fn padded(text: &str, columns: usize) -> String {
    text.to_owned() + &" ".repeat(columns.saturating_sub(text.width()))
}

fn may_break_between(before: char, after: char) -> bool {
    let is_wide = columns_of(before) == 2 || columns_of(after) == 2;
    let is_attached = "，。、；：？！）”".contains(after) || "（“".contains(before);
    after == ' ' || (is_wide && !is_attached)
}

/// Breaks text into lines of at most `columns` columns: at spaces and between Chinese characters
/// where it can, but not before closing punctuation.
pub fn wrap(text: &str, columns: usize) -> Vec<String> {
    let mut lines = Vec::new();
    for paragraph in text.lines() {
        let mut rest: &[char] = &paragraph.chars().collect::<Vec<_>>();
        loop {
            let mut used = 0;
            let fits = rest.iter().take_while(|&&c| {
                used += columns_of(c);
                used <= columns
            });
            let fits = fits.count().max(1);
            if fits >= rest.len() {
                break;
            }
            let at = (1..=fits)
                .rev()
                .find(|&at| may_break_between(rest[at - 1], rest[at]))
                .unwrap_or(fits);
            lines.push(rest[..at].iter().collect());
            rest = &rest[at + usize::from(rest[at] == ' ')..];
        }
        lines.push(rest.iter().collect());
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wraps_at_spaces_and_inside_long_words() {
        assert_eq!(wrap("one two three\nabcdefghij", 7), ["one two", "three", "abcdefg", "hij"]);
        assert_eq!(wrap("层级为负，须限制为 0", 8), ["层级为", "负，须限", "制为 0"]);
    }
}
