//! The help's panel: the keys under their headings.

use super::keys::{GROUPS, Group};
use super::paint::text::{Font, Span, padded};
use super::paint::{ACCENT, DIM, INK, Panel};
use crate::host::settings::Settings;
use crate::images::Size;

const KEY_COLUMNS: usize = 7;
const WORD_COLUMNS: usize = 22;

/// One column down the left edge, or more where the window is too low for that.
pub fn panel(settings: &Settings, font: Font) -> Panel {
    let mut entries = Vec::new();
    for group in
        GROUPS.iter().filter(|group| !group.is_for_own_shaders || settings.shaders.is_some())
    {
        entries.push(lines_of(group, settings));
    }
    let count: usize = entries.iter().map(Vec::len).sum();
    let fits_two_columns = 2 * rows_that_fit(settings.size, font) > count;
    let font = if fits_two_columns { font } else { Font::at_scale(0.0) };

    // A group goes into the next column rather than be cut in two.
    let most_rows = rows_that_fit(settings.size, font);
    let mut columns: Vec<Vec<Vec<Span>>> = Vec::new();
    for group in entries {
        match columns.last_mut() {
            Some(column) if column.len() + group.len() <= most_rows => column.extend(group),
            _ => columns.push(group),
        }
    }
    let blank = vec![(padded("", KEY_COLUMNS + WORD_COLUMNS), INK)];
    let rows = columns.iter().map(Vec::len).max().unwrap_or(0);
    let line =
        |row| columns.iter().flat_map(|column| column.get(row).unwrap_or(&blank).clone()).collect();
    let lines: Vec<Vec<Span>> = (0..rows).map(line).collect();
    Panel { x: font.pad(), y: font.pad(), canvas: font.panel(&lines) }
}

fn lines_of(group: &Group, settings: &Settings) -> Vec<Vec<Span>> {
    let language = settings.language;
    let heading = language.pick(group.heading[0], group.heading[1]);
    let mut lines = vec![vec![(padded(heading, KEY_COLUMNS + WORD_COLUMNS), DIM)]];
    for control in group.controls {
        let [keys, does] = language.pick(control.english, control.chinese);
        lines.push(vec![(padded(keys, KEY_COLUMNS), ACCENT), (padded(does, WORD_COLUMNS), INK)]);
    }
    lines
}

/// How many lines fit above the status line.
fn rows_that_fit(frame: Size, font: Font) -> usize {
    ((frame.height as i32 - 4 * font.pad()) / font.height() - 1).max(1) as usize
}
