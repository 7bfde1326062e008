//! The examples that have a score, with their landmarks.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use glam::{DVec2, UVec2};

use super::face;
use super::folder::{Files, Folder, LANDMARKS};
use super::scores::{self, ScoreRow};
use crate::error::{Error, Result};
use crate::guide::table::is_summary;
use crate::guide::{points_file, text};
use crate::picture::file;

const FEWEST: usize = 6;
/// The regression's time grows with the square of their number.
const MOST: usize = 500;
/// The Procrustes distance from the mean past which landmarks are suspect. Portraits lie at about 0.07.
const UNLIKE: f64 = 0.4;

pub struct ScoredFace {
    pub score: f64,
    pub face: Vec<DVec2>,
    pub picture: Option<PathBuf>,
    landmarks: PathBuf,
}

pub struct ScoredFaces {
    /// By rising score, whatever the order of the rows.
    pub all: Vec<ScoredFace>,
    /// Their mean shape.
    pub mean: Vec<DVec2>,
}

/// As in "ada and 2 more".
fn some_of(names: &[String]) -> Option<String> {
    let (first, rest) = names.split_first()?;
    Some(if rest.is_empty() { first.clone() } else { format!("{first} and {} more", rest.len()) })
}

fn read_face(path: &Path, size: impl FnOnce() -> Result<UVec2>) -> Result<Vec<DVec2>> {
    let face: Vec<DVec2> = points_file::read_landmarks_of(path, size)?.into_iter().map(|place| place.0).collect();
    if face::has_area(&face) {
        Ok(face)
    } else {
        Err(Error::file(path, "its landmarks lie in one place or on one line"))
    }
}

/// Each name's files and score, in the order of the names.
fn scored<'a>(
    folder: &'a Folder,
    [examples, path]: [&Path; 2],
    warnings: &mut Vec<String>,
) -> Result<Vec<(Files<'a>, f64)>> {
    let rows = scores::parse(&text::read(path)?).map_err(|cause| Error::file(path, cause))?;
    let (mut named, mut unscored) = (BTreeMap::<&str, (Files, Vec<f64>)>::new(), Vec::new());
    for ScoreRow { line, name, score } in rows {
        match (folder.find(&name), score) {
            (Some(files), Some(score)) => named.entry(files.name).or_insert((files, Vec::new())).1.push(score),
            (None, _) if is_summary(&name) => {}
            (_, None) => unscored.push(format!("line {line} (\"{name:.40}\")")),
            (None, _) if name.is_empty() => {
                return Err(Error::file(path, format!("line {line} has a score and no name")));
            }
            (None, _) => {
                return Err(Error::file(
                    path,
                    format!("line {line}: there is no file for \"{name}\" in {}", examples.display()),
                ));
            }
        }
    }
    let repeated: Vec<String> =
        named.iter().filter(|(_, (_, own))| own.len() > 1).map(|(name, _)| format!("\"{name}\"")).collect();
    let path = path.display();
    warnings.extend(some_of(&unscored).map(|rows| format!("{path}: left out for want of a score: {rows}")));
    warnings.extend(some_of(&repeated).map(|names| format!("{path}: several scores are averaged for {names}")));
    Ok(named.into_values().map(|(files, own)| (files, own.iter().sum::<f64>() / own.len() as f64)).collect())
}

impl ScoredFace {
    fn read(Files { name, picture, landmarks }: Files, score: f64, folder: &Path) -> Result<Self> {
        let lacking = |what: String| Error::file(folder, format!("\"{name}\" has no {what}"));
        let landmarks = landmarks.ok_or_else(|| lacking(format!("landmark file (.{})", LANDMARKS.join(", ."))))?;
        let size = || match &picture {
            Some(path) => file::read(path).map(|still| still.picture.size()),
            None => Err(lacking("picture, and its landmarks are shares of that picture's size".to_owned())),
        };
        Ok(Self { score, face: read_face(&landmarks, size)?, picture, landmarks })
    }

    fn check_count(&self, path: &Path, count: usize) -> Result<()> {
        let cause = format!("it has {count} landmarks, but {} has {}", self.landmarks.display(), self.face.len());
        if count == self.face.len() { Ok(()) } else { Err(Error::file(path, cause)) }
    }
}

impl ScoredFaces {
    pub fn read(folder: &Path, scores: &Path, warnings: &mut Vec<String>) -> Result<Self> {
        let files = Folder::read(folder)?;
        let mut scored = scored(&files, [folder, scores], warnings)?;
        scored.sort_by(|a, b| a.1.total_cmp(&b.1));
        let count = scored.len();
        if count < FEWEST {
            return Err(Error::file(
                scores,
                format!("too few examples: it scores {count}, and at least {FEWEST} are needed"),
            ));
        }
        if scored[0].1 == scored[count - 1].1 {
            return Err(Error::file(scores, "all the scores are the same, so there is nothing to learn"));
        }
        if count > MOST {
            warnings.push(format!("of {count} examples, {MOST} are used, spread evenly over the scores"));
        }
        let used = scored.into_iter().enumerate().filter(|(index, _)| index * MOST % count < MOST);
        let all = used
            .map(|(_, (files, score))| ScoredFace::read(files, score, folder))
            .collect::<Result<Vec<ScoredFace>>>()?;
        // The odd one out is to blame, even if it comes first.
        let company = |own: &&ScoredFace| all.iter().filter(|other| other.face.len() == own.face.len()).count();
        let usual = all.iter().max_by_key(company).unwrap_or(&all[0]);
        all.iter().try_for_each(|example| usual.check_count(&example.landmarks, example.face.len()))?;

        let mean = face::mean(&all.iter().map(|example| example.face.as_slice()).collect::<Vec<&[DVec2]>>());
        let named = |is_meant: &dyn Fn(&&ScoredFace) -> bool| {
            some_of(
                &all.iter()
                    .filter(is_meant)
                    .map(|example| example.landmarks.display().to_string())
                    .collect::<Vec<String>>(),
            )
        };
        warnings.extend(
            named(&|example| example.picture.is_none()).map(|files| format!("there is no picture for {files}")),
        );
        let odd = named(&|example| face::unlikeness(&example.face, &mean) > UNLIKE);
        warnings.extend(
            odd.map(|files| format!("{files}: these landmarks are unlike the rest, and may be in another order")),
        );
        Ok(Self { all, mean })
    }

    /// Another picture's landmarks in the same scheme, in square units.
    pub fn read_alike(
        &self,
        path: &Path,
        size: UVec2,
        pixel_aspect: f64,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<DVec2>> {
        let mut face = read_face(path, || Ok(size))?;
        self.all[0].check_count(path, face.len())?;
        let outside = face.iter().filter(|place| place.cmpgt(size.into()).any() || place.min_element() < -1.0).count();
        if 3 * outside > face.len() {
            let (path, count, (width, height)) = (path.display(), face.len(), size.into());
            warnings
                .push(format!("{path}: {outside} of its {count} landmarks lie outside the {width}×{height} picture"));
        }
        face.iter_mut().for_each(|place| place.x *= pixel_aspect);
        if face::unlikeness(&face, &self.mean) > UNLIKE {
            warnings.push(format!(
                "{}: these landmarks are unlike the examples', and may be in another order",
                path.display()
            ));
        }
        Ok(face)
    }

    pub fn files(&self) -> Vec<PathBuf> {
        self.all.iter().flat_map(|example| example.picture.iter().chain([&example.landmarks])).cloned().collect()
    }
}
