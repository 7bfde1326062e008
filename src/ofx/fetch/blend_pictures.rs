//! The pictures, masks and landmarks of one frame of a blend.

use super::images::{Fetcher, Lent};
use super::pixel_space::PixelSpace;
use crate::error::{Error, Result};
use crate::morph::Source;
use crate::morph::blend::{self, Blend, BlendInput, Feature};
use crate::ofx::binding::HostClips;
use crate::ofx::host::{HostFraming, Layout};
use crate::ofx::node::{BlendNode, ClipFrame};

pub struct BlendPictures<'a> {
    fetcher: Fetcher<'a>,
    /// The indices of the inputs that have a picture.
    pub sources: Vec<usize>,
    /// Each with its mask.
    images: Vec<(Lent<'a>, Option<Lent<'a>>)>,
    pub layout: Layout,
    /// A thumbnail is not worth a full solve.
    pub is_thumbnail: bool,
    /// The inputs that should have given an image, and have not.
    pub lacking: Vec<ClipFrame>,
}

impl<'a> BlendPictures<'a> {
    /// Of those `wanted` inputs that have a picture.
    pub fn fetch(fetcher: Fetcher<'a>, node: &BlendNode, wanted: impl IntoIterator<Item = usize>) -> Result<Self> {
        // Resolve calls every optional clip connected, and then gives no image.
        let mut lacking = Vec::new();
        let mut image = |frame: ClipFrame, is_mask: bool| {
            let image = frame.connected(fetcher.clips).map_or(Ok(None), |_| fetcher.image(frame))?;
            lacking.extend((image.is_none() && fetcher.is_lacking(frame, is_mask)).then_some(frame));
            Result::Ok(image)
        };
        let (mut sources, mut images) = (Vec::new(), Vec::new());
        for source in wanted {
            let Some(picture) = image(node.wiring.pictures[source], false)? else { continue };
            images.push((picture, image(node.wiring.mattes[source].1, true)?));
            sources.push(source);
        }
        let pictures: Vec<&Lent> = images.iter().map(|(picture, _)| picture).collect();
        let (first, others) = pictures.split_first().ok_or_else(|| {
            Error::Invalid(format!("no input has a picture at frame {}: connect a clip to Source1", node.time))
        })?;
        let (layout, is_thumbnail) = fetcher.lay_out(first, others, HostFraming::default())?;
        Ok(Self { fetcher, sources, images, layout, is_thumbnail, lacking })
    }

    pub fn lent(&self) -> impl Iterator<Item = &Lent<'a>> {
        self.images.iter().flat_map(|(picture, mask)| [picture].into_iter().chain(mask))
    }

    /// Without its effect mask.
    pub fn blend(&self, node: &BlendNode) -> Result<Blend<'_>> {
        let (source, picture) =
            (|lent| self.fetcher.source(lent, self.layout), |lent| self.fetcher.picture(lent, self.layout));
        let images = self.images.iter().map(|(own, mask)| Ok((picture(own)?, mask.as_ref().map(source).transpose()?)));
        blend_of(self.layout, images.collect::<Result<_>>()?, node, &self.sources, self.fetcher.clips)
    }
}

/// The node's blend of its `sources`, from their pictures and masks.
pub(super) fn blend_of<'b>(
    layout: Layout,
    images: Vec<(Source<'b>, Option<Source<'b>>)>,
    node: &BlendNode,
    sources: &[usize],
    clips: HostClips,
) -> Result<Blend<'b>> {
    let file = |source: &usize| {
        let path = node.landmarks[*source].as_deref();
        path.map(|path| Ok((path, PixelSpace::of_clip(node.wiring.pictures[*source], clips)?))).transpose()
    };
    let files = sources.iter().map(file).collect::<Result<Vec<_>>>()?;
    let sized: Vec<_> = files.iter().map(|file| file.map(|(path, space)| (path, space.size()))).collect();
    let inputs = images.into_iter().map(|(picture, mask)| BlendInput { mask, ..BlendInput::new(picture) });
    let mut blend = Blend::new(layout.canvas, inputs.collect(), node.settings.clone());
    for (index, (landmarks, &source)) in blend::read_landmarks(&sized)?.into_iter().zip(sources).enumerate() {
        let landmarks =
            landmarks.into_iter().filter_map(|(feature, place)| Some((feature, files[index]?.1.to_canonical(place))));
        let points = node.points.iter().filter(|(mark, _)| mark.source == source);
        let places = landmarks.chain(points.map(|(mark, place)| (Feature::Point(mark.number), *place)));
        let (placement, input) = (blend.placement(index), &mut blend.inputs[index]);
        input.points = places.map(|(feature, place)| (feature, placement.to_pixels(layout.to_canvas(place)))).collect();
        input.weights = node.weights_on_show(source);
    }
    Ok(blend)
}
