//! The pictures and mattes of one frame of a morph.

use std::path::Path;
use std::sync::Arc;

use super::images::{Fetcher, Lent};
use crate::error::{Error, Result};
use crate::guide::{GuidePair, Side};
use crate::morph::{Engine, Matte, Morph, Source};
use crate::ofx::host::Layout;
use crate::ofx::node::{ClipFrame, Node, SecondPicture, Wiring};
use crate::picture::file::{Still, Tags};
use crate::picture::{Channels, Depth, Picture, PixelFormat, Profile};

pub enum Input<'a> {
    Lent(Lent<'a>),
    /// A file, or the stand-in for an empty frame.
    Own(Arc<Still>),
}

impl<'a> Input<'a> {
    /// A connected clip without an image is transparent, as the specification asks.
    fn of_clip(fetcher: Fetcher<'a>, frame: ClipFrame) -> Result<Self> {
        match fetcher.image(frame)? {
            Some(lent) => Ok(Self::Lent(lent)),
            None if fetcher.quirks.always_connected || fetcher.reporter.is_aborted() => Err(frame.missing()),
            None => {
                let picture = Picture::blank(1, 1, PixelFormat::new(Depth::F32, Channels::Rgba))?;
                Ok(Self::Own(Arc::new(Still { picture, tags: Tags::default() })))
            }
        }
    }

    /// A host does not say what its primaries are. An EXR is most often in them, and any other file becomes sRGB.
    fn of_file(engine: &Engine, path: &Path) -> Result<Self> {
        let stored = engine.picture_file(path, None)?;
        let is_converted = matches!(stored.tags.profile, Profile::Icc(_));
        Ok(Self::Own(if is_converted { engine.picture_file(path, Some(&Profile::Standard))? } else { stored }))
    }

    pub fn lent(&self) -> Option<&Lent<'a>> {
        if let Self::Lent(lent) = self { Some(lent) } else { None }
    }
}

pub struct Pictures<'a> {
    pub(super) fetcher: Fetcher<'a>,
    pub inputs: GuidePair<Input<'a>>,
    pub(super) mattes: Vec<(Matte, Lent<'a>)>,
    pub layout: Layout,
    /// A thumbnail is not worth a full solve.
    pub is_thumbnail: bool,
    /// False if a clip has no image at this frame.
    pub(super) is_whole: bool,
}

impl<'a> Pictures<'a> {
    pub fn fetch(fetcher: Fetcher<'a>, engine: &Engine, wiring: &Wiring) -> Result<Self> {
        wiring.check_chosen()?;
        let inputs = GuidePair::try_from_fn(|side| match (side, &wiring.second) {
            (Side::To, SecondPicture::File(path)) => Input::of_file(engine, path),
            _ => Input::of_clip(fetcher, wiring.pictures[side as usize]),
        })?;
        let lent: Vec<&Lent> = Side::BOTH.into_iter().filter_map(|side| inputs[side].lent()).collect();
        let (first, others) = lent.split_first().ok_or_else(|| wiring.pictures[0].missing())?;
        let ((layout, is_thumbnail), is_whole) = (fetcher.lay_out(first, others)?, lent.len() == wiring.pictures.len());
        let mut mattes = Vec::new();
        for (matte, frame) in &wiring.mattes {
            // A roto shape that is out of the frame has no image.
            mattes.extend(fetcher.image(*frame)?.map(|lent| (*matte, lent)));
        }
        Ok(Self { fetcher, inputs, mattes, layout, is_thumbnail, is_whole })
    }

    /// The morph of images in memory.
    pub fn morph(&self, node: &Node) -> Result<Morph<'_>> {
        let [from, to] = Side::BOTH.map(|side| match &self.inputs[side] {
            Input::Lent(lent) => self.fetcher.source(lent, self.layout),
            Input::Own(still) => Ok::<_, Error>(Source::new(still.picture.view(), None)),
        });
        let mut morph = self.morph_of([from?, to?], node)?;
        for (matte, lent) in &self.mattes {
            morph.mattes[*matte as usize] = Some(self.fetcher.source(lent, self.layout)?);
        }
        Ok(morph)
    }

    /// With the node's controls and shapes, and no mattes.
    pub(super) fn morph_of<'m>(&self, sources: [Source<'m>; 2], node: &Node) -> Result<Morph<'m>> {
        node.check_controls()?;
        let mut morph = Morph::on_canvas(self.layout.canvas, sources);
        (morph.settings, morph.exposure) = (node.settings.clone(), node.exposure.clone());
        morph.proxy_scale = self.layout.proxy_scale();
        let placements = morph.placements();
        for shape in node.drawing()?.placed_shapes() {
            morph
                .shapes
                .push(shape.map(|side, place| placements[side as usize].to_pixels(self.layout.to_canvas(*place))));
        }
        Ok(morph)
    }
}
