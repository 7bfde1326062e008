//! Rendering the morph into an image in main memory.

use super::morph::MorphRender;
use super::output::HostOutput;
use crate::error::Result;
use crate::morph::Morph;
use crate::ofx::fetch::HostPictures;

pub fn render(render: &MorphRender, output: HostOutput) -> Result<()> {
    let MorphRender { engine, node, fetcher, .. } = *render;
    let window = output.window;
    let Some(mut output) = output.in_memory(fetcher)? else { return Ok(()) };
    let pictures = HostPictures::fetch(fetcher, engine, &node.wiring)?;
    let footage = render.look_at_footage(&pictures, window)?;
    // Blended as a texture render would be.
    let target_encoding = Some(output.format.encoding);
    output.fill(pictures.layout.drawn_in(node.settings.view), pictures.lent(), |origin, pixels| {
        let morph = Morph { target_encoding, ..pictures.morph(node)? };
        render.supervise(&pictures, &footage, morph, None, |stages, progress| stages.render(origin, pixels, progress))
    })
}
