//! Rendering the morph into an image in main memory.

use super::morph::MorphRender;
use super::output::Output;
use crate::error::Result;
use crate::morph::Morph;
use crate::ofx::binding::Severity;
use crate::ofx::fetch::Pictures;
use crate::ofx::node::SecondPicture;

pub fn render(render: &MorphRender, output: Output) -> Result<()> {
    let MorphRender { engine, node, fetcher, feedback, .. } = *render;
    let window = output.window;
    let Some(mut output) = output.in_memory(fetcher)? else { return Ok(()) };
    if node.wiring.second == SecondPicture::Unchosen {
        // A filter that was just added shows its clip, and says what it needs.
        let source = fetcher.image(node.wiring.pictures[0])?.ok_or_else(|| node.wiring.pictures[0].missing())?;
        output.copy(fetcher, &source)?;
        feedback.report(Severity::Warning, "choose the picture to morph into with To File");
        return Ok(());
    }
    let pictures = Pictures::fetch(fetcher, engine, &node.wiring)?;
    let footage = render.look_at_footage(&pictures, window)?;
    // Blended as a texture render would be.
    let target_encoding = Some(output.format.encoding);
    output.fill(pictures.layout, pictures.lent(), |origin, pixels| {
        let morph = Morph { target_encoding, ..pictures.morph(node)? };
        render.supervise(&pictures, &footage, morph, None, |stages, progress| stages.render(origin, pixels, progress))
    })
}
