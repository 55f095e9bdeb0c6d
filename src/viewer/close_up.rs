//! The close-up of what a key changed: when there is one, and the two frames that it is made of.

use image::RgbImage;

use super::paint::Panel;
use super::paint::before_and_after::{Layout, Shown, Words};
use super::sentences::{self, OwnShaders};
use crate::host::gl::Target;
use crate::host::settings::{Pixel, Settings, View};
use crate::text;

#[derive(Default)]
enum State {
    #[default]
    Empty,
    /// The filter has changed from this one, and the new frame has not been read yet.
    Changed { before: Box<Settings>, frame: RgbImage },
    /// A key asked for the mode that was showing already.
    Unchanged,
    /// The frame is that on screen, which saves the next key from reading it again.
    Painted { shown: Shown, frame: Option<RgbImage> },
}

#[derive(Default)]
pub struct CloseUp {
    pub is_hidden: bool,
    state: State,
}

/// Whether a frame is one filter's picture of the texture, which the sentences describe.
fn is_plain(settings: &Settings) -> bool {
    settings.view == View::Color && settings.split.is_none()
}

impl CloseUp {
    pub fn clear(&mut self) {
        self.state = State::Empty;
    }

    /// To be called before `wanted` is drawn, while `shown` still holds the frame of `drawn`.
    pub fn prepare(&mut self, shown: &Target, drawn: &Settings, wanted: &Settings) {
        let is_the_same_view = drawn.scene == wanted.scene
            && drawn.texture == wanted.texture
            && drawn.size == wanted.size
            && drawn.divider == wanted.divider;
        if !is_the_same_view || !is_plain(drawn) || !is_plain(wanted) {
            return self.clear();
        }
        let frame = match std::mem::take(&mut self.state) {
            State::Painted { frame: Some(frame), .. } => frame,
            _ => shown.read_image(drawn.size.into()),
        };
        self.state = State::Changed { before: Box::new(drawn.clone()), frame };
    }

    /// Gives the mode's sentence by itself, unless a close-up is giving it already.
    pub fn describe(&mut self, drawn: &Settings) {
        if matches!(self.state, State::Empty) && is_plain(drawn) {
            self.state = State::Unchanged;
        }
    }

    /// Paints the close-up that is due, if one is. `shown` holds the finished frame of `drawn`.
    pub fn paint(&mut self, shown: &Target, drawn: &Settings, own: &OwnShaders, layout: &Layout) {
        self.state = match &self.state {
            State::Empty | State::Painted { .. } => return,
            State::Unchanged => State::Painted {
                shown: layout.only_words(&words(drawn, drawn, own), ""),
                frame: None,
            },
            State::Changed { before, frame } => {
                let after = shown.read_image(drawn.size.into());
                let shown = layout.panels([frame, &after], &words(before, drawn, own));
                State::Painted { shown, frame: Some(after) }
            }
        };
    }

    pub fn panels(&self) -> &[Panel] {
        match &self.state {
            State::Painted { shown, .. } if !self.is_hidden => &shown.panels,
            _ => &[],
        }
    }

    /// The pixel that changed most in the part that is enlarged.
    pub fn focus(&self) -> Option<Pixel> {
        match &self.state {
            State::Painted { shown, .. } => shown.focus,
            _ => None,
        }
    }
}

fn words(before: &Settings, after: &Settings, own: &OwnShaders) -> Words {
    let language = after.language;
    let step = sentences::of_step(before, after, own);
    let mut if_slight = String::new();
    if step.leads_to_the_road {
        if_slight = text!(
            language,
            "Press O for the road, where the difference is larger.",
            "按 O 前往公路，那里的差别更明显。"
        );
    }
    let alike = text!(language, "Next to nothing changed in this view. ", "这个画面几乎没有变化。");
    Words {
        names: step.names.map(|name| language.of(&name)),
        sentence: language.of(&step.sentence),
        if_alike: (alike + &if_slight).trim_end().to_owned(),
        if_slight,
        invitation: text!(language, "Press I to see why", "按 I 查看原因"),
    }
}
