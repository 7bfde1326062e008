//! Rendering the blend, always in main memory.

use super::output::Output;
use super::status;
use crate::error::{Error, Result};
use crate::morph::Engine;
use crate::morph::blend::Blend;
use crate::ofx::fetch::{Fetcher, Input, Lent};
use crate::ofx::node::{BlendNode, Feedback, Notebook};
use crate::settings::Quality;

pub fn render(
    node: &BlendNode,
    fetcher: Fetcher,
    output: Output,
    feedback: Feedback,
    notebook: &Notebook,
    wants_draft: bool,
) -> Result<()> {
    let Some(mut output) = output.in_memory(fetcher)? else { return Ok(()) };
    let mut inputs = Vec::new();
    for (frame, weights) in node.wiring.pictures.iter().zip(&node.weights) {
        // Resolve calls every optional clip connected, and then gives no image.
        if frame.connected(fetcher.clips).is_ok() {
            inputs.extend(fetcher.image(*frame)?.map(|lent| (lent, *weights)));
        }
    }
    let lent: Vec<&Lent> = inputs.iter().map(|(lent, _)| lent).collect();
    let (first, others) = lent.split_first().ok_or_else(|| {
        Error::Invalid(format!("no input has a picture at frame {}: connect a clip to Source1", node.time))
    })?;
    let ((layout, is_thumbnail), engine) = (fetcher.lay_out(first, others)?, Engine::shared()?);
    let mask = fetcher.mask(&node.wiring)?;
    output.fill(layout, lent.iter().copied().chain(mask.as_ref().and_then(Input::lent)), |origin, pixels| {
        let sources = inputs.iter().map(|(lent, weights)| Ok((fetcher.source(lent, layout)?, *weights)));
        let (inputs, mask) = (sources.collect::<Result<_>>()?, mask.as_ref().map(|mask| mask.source(fetcher, layout)));
        let mut blend =
            Blend { canvas: layout.canvas, inputs, mask: mask.transpose()?, settings: node.settings.clone() };
        // A full solve that is at hand is both quicker and better than a draft.
        let (needs_solve, wants_draft) = (blend.needs_solve(&engine)?, wants_draft || is_thumbnail);
        if needs_solve && wants_draft {
            blend.settings.quality = Quality::Draft;
        }
        let label = (needs_solve && !wants_draft).then_some(c"Halfway: matching the pictures");
        feedback.with_progress(label, |progress| blend.render(&engine, origin, pixels, progress))?;
        let meaning = blend.by_meaning(&engine)?.map(|by_meaning| status::meaning(&engine, &node.settings, by_meaning));
        if !is_thumbnail {
            notebook.write(|notes| {
                notes.status.device = Some(status::device(&engine, fetcher.delivery));
                notes.status.meaning = meaning.or(notes.status.meaning.take());
            });
        }
        Ok(())
    })?;
    feedback.recovered();
    feedback.warn_of_model(&engine.model, &node.settings);
    Ok(())
}
