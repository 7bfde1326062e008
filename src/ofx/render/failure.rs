//! What a render that has failed leaves behind. A host may write the frame all the same, so it must not look like one.

use glam::Vec4;

use super::output::HostOutput;
use crate::error::{Error, Result};
use crate::gpu::GpuError;
use crate::ofx::binding::names::*;
use crate::ofx::binding::{Action, Reply, Severity};
use crate::ofx::fetch::{Delivery, Fetcher};
use crate::ofx::node::Instance;
use crate::panics;
use crate::picture::Channels;

const STRIPES: [Vec4; 2] = [Vec4::new(1.0, 0.0, 1.0, 1.0), Vec4::new(0.0, 1.0, 0.0, 1.0)];
const STRIPE_WIDTH: u32 = 16;

/// It needs no Vulkan device.
fn stripe(action: Action, instance: &Instance) -> Result<()> {
    let mut fetcher = Fetcher::new(action, instance);
    if let Delivery::Textures(context) = fetcher.delivery {
        fetcher.delivery = Delivery::CopiedTextures(context);
    }
    let Some(mut image) = HostOutput::new(action)?.in_memory(fetcher)? else { return Ok(()) };
    let colors = if image.format.channels == Channels::Alpha { [Vec4::W, Vec4::ZERO] } else { STRIPES };
    image.draw(|pixels| {
        let width = pixels.width() as usize;
        let row: Vec<Vec4> =
            (0..pixels.width() + 2 * STRIPE_WIDTH).map(|x| colors[(x / STRIPE_WIDTH % 2) as usize]).collect();
        (0..pixels.height()).for_each(|y| pixels.store_row(y, &row[(y % (2 * STRIPE_WIDTH)) as usize..][..width]));
        Ok(())
    })
}

pub fn answer(action: Action, instance: &Instance, error: Error) -> Reply {
    let (feedback, is_aborted) = (instance.feedback(action), instance.feedback(action).is_aborted());
    let is_for_viewer = action.arguments.flag(kOfxImageEffectPropInteractiveRenderStatus) == Some(true);
    let is_striped =
        !(is_aborted && is_for_viewer) && matches!(panics::contain(|| stripe(action, instance)), Ok(Ok(())));
    let reply = match error {
        // A host that aborted drops the frame, and may have refused images, which is no fault to report.
        Error::Aborted | Error::Invalid(_) if is_aborted => return Reply::Done,
        // One whose progress was cancelled would keep the frame, unless it fails.
        Error::Aborted => return Reply::Failed,
        Error::Gpu(GpuError::OutOfMemory) => Reply::OutOfMemory,
        // The host may try again through memory.
        Error::Gpu(GpuError::Unsupported(_))
            if matches!(Fetcher::new(action, instance).delivery, Delivery::Textures(_)) =>
        {
            Reply::TextureFailed
        }
        _ => Reply::Failed,
    };
    let mut cause = error.to_string();
    if reply == Reply::TextureFailed {
        // Natron does not try again, so the artist has to hear why.
        cause += ". Turn off GPU rendering for this node";
        feedback.post_quietly(&cause);
    } else {
        feedback.report(Severity::Error, &cause);
    }
    instance.notebook(action).write(|notes| notes.status.failure = Some(cause));
    if instance.host.quirks.hides_failures && is_striped { Reply::Done } else { reply }
}
