//! Saving the fields of a morph, and loading them in place of a solve.

use std::path::Path;
use std::sync::Arc;

use glam::Vec4;

use super::layer_picture::LayerPicture;
use super::lines::Lines;
use super::matching::Match;
use super::{Search, Stages, both};
use crate::error::{Error, Result};
use crate::gpu::Image;
use crate::morph::engine::Engine;
use crate::morph::field_file::{FieldFile, FieldOrigin, THUMBNAIL};
use crate::morph::given::{GivenFields, SavedSubject};
use crate::morph::job::Morph;
use crate::morph::plan::{LayerId, Verdict};
use crate::morph::stage::{Keyed, PlateLoader, Run, Stage};
use crate::picture::Reduction;
use crate::progress::Progress;
use crate::settings::{CONTROLS, Control, Meaning, ShapeKind};

/// Among the controls of a field that was solved with the model.
const WITH_MEANING: &str = "meaning=on";

fn thumbnail(picture: &LayerPicture, run: Run) -> Result<Vec<Vec4>> {
    let (plate, left_out) = picture.to_match(run)?;
    let reduced = |image: &Image, reduction: Reduction| -> Result<Vec<Vec4>> {
        let mut recording = run.gpu().record();
        // In two steps, so that every pixel counts at any resolution.
        let middle = Reduction::AVERAGE.record(&mut recording, image, 8 * THUMBNAIL)?;
        let small = reduction.record(&mut recording, &middle, THUMBNAIL)?;
        Ok(recording.run_and_read(&small)?)
    };
    // Blurred in the picture's own encoding, the same plate would differ between a linear host and a display file.
    let mut recording = run.gpu().record();
    let seen = Reduction { features_of: Some(plate.encoding), ..Reduction::AVERAGE };
    let features = seen.record(&mut recording, &plate.image, plate.image.size().min(32 * THUMBNAIL))?;
    recording.run()?;
    let mut texels = reduced(&features, Reduction::AVERAGE)?;
    let ignored = left_out.map(|left_out| reduced(&left_out, Reduction::AVERAGE)).transpose()?;
    texels.iter_mut().zip(ignored.into_iter().flatten()).for_each(|(texel, ignored)| texel.w = ignored.x);
    Ok(texels)
}

#[derive(Hash)]
struct OriginOf<'a>(Keyed<Match<'a>>);

impl Stage for OriginOf<'_> {
    type Output = FieldOrigin;

    fn make(&self, run: Run) -> Result<FieldOrigin> {
        let Match { pictures, guides, settings, is_held, .. } = &*self.0;
        // A draft's field may be kept for a final render, and the controls of masks show in the thumbnails.
        // Of meaning, what counts is whether it was used. A field serves with occlusion and straight lines
        // or without, and needs no flow.
        let counts = |control: &&Control| {
            !["quality", "maskChannel", "meaning", "occlusion", "flowKind", "straightLines"].contains(&control.id)
        };
        let changed = CONTROLS.iter().filter(counts).filter(|control| control.get(settings) != control.default());
        let mut controls: Vec<String> =
            changed.map(|control| format!("{}={}", control.id, control.text(&control.get(settings)))).collect();
        for (lines, number) in guides.iter().filter(|lines| lines.style().kind != ShapeKind::Point).zip(1..) {
            let stated = lines.style().stated();
            controls.extend(stated.map(|(control, value)| format!("{number}.{}={}", control.id, control.text(&value))));
        }
        for (lines, number) in guides.iter().filter(|lines| lines.style().kind == ShapeKind::Point).zip(1..) {
            let stated = lines.style().stated().filter(|(control, _)| ["firmness", "strength"].contains(&control.id));
            controls
                .extend(stated.map(|(control, value)| format!("0.{number}.{}={}", control.id, control.text(&value))));
        }
        controls.extend(is_held.then(|| "set=held".to_owned()));
        controls.sort();
        let guides = guides.iter().flat_map(Lines::control_pairs).collect();
        let thumbnails = both(|side| thumbnail(&pictures[side as usize], run))?;
        Ok(FieldOrigin { layer: pictures[0].layer, controls, guides, thumbnails })
    }

    fn bytes(origin: &FieldOrigin) -> usize {
        2 * size_of_val(&origin.thumbnails[0][..]) + size_of_val(&origin.guides[..])
    }
}

impl Stages<'_> {
    fn origin(&self) -> Result<Arc<FieldOrigin>> {
        Keyed::new(OriginOf(self.solved_from().clone())).get(self.run(Progress::none()))
    }

    pub fn save_fields(&self, path: &Path, progress: Progress) -> Result<()> {
        let has_model =
            self.plan.verdict != Verdict::Ink && self.engine.models.dino_for(&self.morph.settings)?.is_some();
        let solved = |(index, layer): (usize, &LayerId)| {
            let stages = self.of_layer(*layer);
            let mut origin = FieldOrigin::clone(&*stages.origin()?);
            origin.controls.extend(has_model.then(|| WITH_MEANING.to_owned()));
            Ok((origin, stages.field(progress.nth(index, self.plan.layers.len()))?.grid.clone()))
        };
        let found = self.plan.found().map(|(layer, silhouettes)| (layer, Arc::clone(silhouettes)));
        let subject = if self.is_solid() { SavedSubject::Solid(found.collect()) } else { SavedSubject::None };
        FieldFile(self.stack().iter().enumerate().map(solved).collect::<Result<_>>()?, subject).write(path)
    }

    /// Fails, with the file's name, unless they were solved from this morph.
    fn checked_fields(&self, path: &Path, FieldFile(saved, subject): &FieldFile) -> Result<Arc<GivenFields>> {
        let stale =
            |what: &str| Error::file(path, format!("the field is stale, as it does not fit {what}: save it again"));
        if matches!(subject, SavedSubject::Solid(_)) != self.is_solid() {
            return Err(stale("the control subject (it was saved with a solid subject)"));
        }
        if !saved.iter().map(|(origin, _)| origin.layer).eq(self.stack()) {
            return Err(stale("the layers"));
        }
        let (extent, mut grids) = (self.morph.canvas.extent(), Vec::new());
        let settings = &self.morph.settings;
        for (mut origin, mut grid) in saved.iter().cloned() {
            let had_model = origin.controls.extract_if(.., |word| word == WITH_MEANING).count() > 0;
            // A proxy's sides are rounded to whole pixels.
            let reshaped = (!grid.extent.abs_diff_eq(extent, 0.01)).then(|| "the frame's shape".to_owned());
            if let Some(change) = reshaped.or(self.of_layer(origin.layer).origin()?.change_since(&origin)) {
                return Err(stale(&change));
            }
            if settings.meaning != Meaning::Auto
                && self.plan.verdict != Verdict::Ink
                && had_model != settings.wants_meaning()
            {
                let how = if had_model { "with" } else { "without" };
                return Err(stale(&format!("the control meaning (it was matched {how} the model)")));
            }
            grid.extent = extent;
            grids.push((origin.layer, grid));
        }
        Ok(Arc::new(GivenFields::new(grids, false, Some(subject.clone()))))
    }
}

impl Engine {
    /// Fails, with the file's name, unless its fields were solved from this morph. It needs no model.
    pub(crate) fn load_fields(
        &self,
        morph: &Morph,
        loader: Option<PlateLoader>,
        path: &Path,
    ) -> Result<Arc<GivenFields>> {
        let file = FieldFile::read(path)?;
        let given = Some(Arc::new(GivenFields::new(Vec::new(), false, Some(file.1.clone()))));
        let morph = Morph { given, ..morph.clone() };
        self.making_room(|| {
            Stages::new(&morph, Search::Always, (self, loader), Progress::none())?.checked_fields(path, &file)
        })
    }
}
