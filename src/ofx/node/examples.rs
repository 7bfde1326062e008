//! The parameters for reshaping a face from examples.

use std::path::PathBuf;

use super::names::{EXAMPLES, OWN_LANDMARKS, RESHAPE, RESHAPE_METHOD, SCORES, joined};
use super::parameters::Parameters;
use super::wiring::SecondPicture;
use crate::reshape::{FacePart, Method};

pub const METHODS: [(Method, &str); 2] = [(Method::Svr, "Regression (svr)"), (Method::Knn, "Nearest examples (knn)")];

pub fn part_id(part: FacePart) -> String {
    joined("reshape", part.name())
}

impl Parameters<'_> {
    pub fn reshape_method(self, time: f64) -> Method {
        METHODS.get(self.chosen(RESHAPE_METHOD, time)).unwrap_or(&METHODS[0]).0
    }

    pub fn reshaped_parts(self, time: f64) -> Vec<FacePart> {
        FacePart::ALL.into_iter().filter(|part| self.is_on(&part_id(*part), time)).collect()
    }

    pub fn own_landmarks(self, time: f64) -> Option<PathBuf> {
        self.path(OWN_LANDMARKS, time)
    }

    fn may_reshape(self, time: f64) -> bool {
        self.path(EXAMPLES, time).is_some() && self.second_picture(time) == SecondPicture::Absent
    }

    /// Whether a render must leave its picture for the button, which this host would lend none.
    pub fn wants_portrait(self, time: f64) -> bool {
        self.host.quirks.images_only_in_render && self.may_reshape(time) && self.own_landmarks(time).is_none()
    }

    /// The folder shows while there is one picture, and the rest once it is chosen.
    pub(super) fn show_examples(self, time: f64) {
        self.params.show(EXAMPLES.id, self.second_picture(time) == SecondPicture::Absent);
        let ids = [SCORES, OWN_LANDMARKS, RESHAPE_METHOD, RESHAPE].map(|name| name.id.to_owned());
        let may_reshape = self.may_reshape(time);
        ids.into_iter().chain(FacePart::ALL.map(part_id)).for_each(|id| self.params.show(&id, may_reshape));
    }
}
