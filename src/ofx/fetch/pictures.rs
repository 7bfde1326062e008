//! The pictures and mattes of one frame of a morph.

use std::path::Path;

use super::images::{Fetcher, HostInput, Lent};
use super::pixel_space::fitted_file;
use crate::error::{Error, Result};
use crate::guide::{GuidePair, Side};
use crate::morph::{Engine, LONGEST_FREEZE, Matte, Morph, Source};
use crate::ofx::host::{CanonicalPoint, Layout};
use crate::ofx::node::{ClipFrame, Node, SecondPicture, Wiring};
use crate::picture::Profile;
use crate::settings::Fit;

/// A connected clip without an image is transparent, as the specification asks.
fn of_clip<'a>(fetcher: Fetcher<'a>, wiring: &Wiring, side: Side) -> Result<HostInput<'a>> {
    let (frame, toward) = (wiring.pictures[side as usize], if side == Side::From { -1.0 } else { 1.0 });
    let tries = 0..=if wiring.bridges_gaps { LONGEST_FREEZE } else { 0 };
    let mut images =
        tries.map(|steps| fetcher.image(ClipFrame { time: frame.time + toward * f64::from(steps), ..frame }));
    match images.find_map(Result::transpose).transpose()? {
        Some(lent) => Ok(HostInput::Lent(lent)),
        None if fetcher.quirks.always_connected && side == Side::To && !fetcher.reporter.is_aborted() => {
            Err(Error::Invalid(format!("{}, or set Warp Type to From alone", frame.missing())))
        }
        None if fetcher.quirks.always_connected || fetcher.reporter.is_aborted() => Err(frame.missing()),
        None => HostInput::transparent(),
    }
}

/// A host does not say what its primaries are. An EXR is most often in them, and any other file becomes sRGB.
fn of_file<'a>(engine: &Engine, path: &Path) -> Result<HostInput<'a>> {
    let stored = engine.picture_file(path, None)?;
    let is_converted = matches!(stored.tags.profile, Profile::Icc(_));
    Ok(HostInput::Own(if is_converted { engine.picture_file(path, Some(&Profile::Standard))? } else { stored }))
}

pub struct HostPictures<'a> {
    pub(super) fetcher: Fetcher<'a>,
    pub inputs: GuidePair<HostInput<'a>>,
    pub(super) mattes: Vec<(Matte, HostInput<'a>)>,
    pub layout: Layout,
    /// A thumbnail is not worth a full solve.
    pub is_thumbnail: bool,
    /// False if a clip has no image at this frame.
    pub(super) is_whole: bool,
    /// The inputs that should have given an image, and have not.
    pub lacking: Vec<ClipFrame>,
}

impl<'a> HostPictures<'a> {
    pub fn fetch(fetcher: Fetcher<'a>, engine: &Engine, wiring: &Wiring) -> Result<Self> {
        let inputs = GuidePair::try_from_fn(|side| match (side, &wiring.second) {
            (Side::To, SecondPicture::File(path)) => of_file(engine, path),
            (Side::To, SecondPicture::Absent) => HostInput::transparent(),
            _ => of_clip(fetcher, wiring, side),
        })?;
        let lent: Vec<&Lent> = Side::BOTH.into_iter().filter_map(|side| inputs[side].lent()).collect();
        let (first, others) = lent.split_first().ok_or_else(|| wiring.pictures[0].missing())?;
        let (layout, is_thumbnail) = fetcher.lay_out(first, others, wiring.framing(fetcher.clips))?;
        let is_whole = lent.len() == wiring.pictures.len();
        let mut mattes = Vec::new();
        for (matte, frame) in &wiring.mattes {
            mattes.extend(fetcher.image(*frame)?.map(|lent| (*matte, HostInput::Lent(lent))));
        }
        mattes.extend(fetcher.mask(wiring)?.map(|mask| (Matte::Effect, mask)));
        let mut pictures = Self { fetcher, inputs, mattes, layout, is_thumbnail, is_whole, lacking: Vec::new() };
        let is_lacking = |frame: &ClipFrame| {
            pictures.lent().all(|lent| lent.frame.clip != frame.clip)
                && fetcher.is_lacking(*frame, !wiring.pictures.contains(frame))
        };
        pictures.lacking = wiring.clip_frames().filter(is_lacking).collect();
        Ok(pictures)
    }

    /// The host's images among the pictures and mattes.
    pub fn lent(&self) -> impl Iterator<Item = &Lent<'a>> {
        let mattes = self.mattes.iter().map(|(_, input)| input);
        [&self.inputs.from, &self.inputs.to].into_iter().chain(mattes).filter_map(HostInput::lent)
    }

    /// For a picture in memory. A file is fitted onto the frame.
    pub(super) fn source(&self, side: Side, fit: Fit) -> Result<Source<'_>> {
        match &self.inputs[side] {
            HostInput::Own(still) => {
                Ok(Source::new(still.picture.view(), Some(fitted_file(still, self.layout.canvas, fit))))
            }
            HostInput::Lent(lent) => self.fetcher.picture(lent, self.layout),
        }
    }

    /// The morph of images in memory.
    pub fn morph(&self, node: &Node) -> Result<Morph<'_>> {
        let [from, to] = Side::BOTH.map(|side| self.source(side, node.settings.fit));
        let mut morph = morph_of(self.layout, [from?, to?], node)?;
        for (matte, input) in &self.mattes {
            morph.mattes[*matte as usize] = Some(match input {
                HostInput::Lent(lent) if *matte == Matte::CleanPlate => self.fetcher.picture(lent, self.layout)?,
                _ => input.source(self.fetcher, self.layout)?,
            });
        }
        Ok(morph)
    }
}

/// With the node's controls and shapes, and no mattes.
pub(super) fn morph_of<'m>(layout: Layout, [from, to]: [Source<'m>; 2], node: &Node) -> Result<Morph<'m>> {
    node.check_controls()?;
    let to = if node.settings.is_one_picture() { from.clone() } else { to };
    let mut morph = Morph::on_canvas(layout.canvas, [from, to]);
    (morph.settings, morph.exposure) = (node.settings.clone(), node.exposure.clone());
    (morph.proxy_scale, morph.spread) = (layout.proxy_scale(), layout.spread());
    let placements = morph.placements();
    let on_canvas = |side: Side, own: CanonicalPoint| layout.to_canvas(layout.framing.onto_frame(side, own));
    for shape in node.drawing()?.placed_shapes() {
        morph.shapes.push(shape.map(|side, place| placements[side as usize].to_pixels(on_canvas(side, *place))));
    }
    Ok(morph)
}
