//! The pictures' landmark files, and which of their rows are the same feature.

use std::collections::BTreeSet;
use std::path::Path;

use glam::UVec2;

use super::member::FURTHEST_POINT;
use super::points::{Feature, Points};
use crate::error::{Error, Result};
use crate::guide::points_file::{Landmarks, is_in_corner};

fn read((path, size): (&Path, UVec2)) -> Result<Landmarks> {
    let (landmarks, reach) =
        (Landmarks::read(path, Some(size))?, f64::from(FURTHEST_POINT) * f64::from(size.max_element()));
    let Some(index) =
        landmarks.places.iter().position(|place| place.is_some_and(|own| own.0.abs().max_element() > reach))
    else {
        return Ok(landmarks);
    };
    Err(Error::file(
        path,
        format!("its point {} lies far outside the picture's {}×{} pixels", index + 1, size.x, size.y),
    ))
}

/// Whether they count the rows, from any start.
fn only_count(names: &[String]) -> bool {
    let numbers: Option<Vec<i64>> = names.iter().map(|name| name.parse().ok()).collect();
    numbers.is_some_and(|numbers| numbers.windows(2).all(|pair| pair[0].checked_add(1) == Some(pair[1])))
}

/// Every name, sorted, if names tell the features: each file has them, once each, and shares some with another.
fn all_names<'a>(files: &[&'a Landmarks]) -> Option<Vec<&'a String>> {
    let lists: Vec<&Vec<String>> = files.iter().map(|file| file.names.as_ref()).collect::<Option<_>>()?;
    let sets: Vec<BTreeSet<&String>> = lists.iter().map(|names| names.iter().collect()).collect();
    let is_usable = |(set, names): (&BTreeSet<&String>, &&Vec<String>)| {
        set.len() == names.len() && sets.iter().filter(|other| !other.is_disjoint(set)).count() > 1
    };
    // One tool counts from 0 and another from 1.
    let are_in_order = lists.iter().all(|names| names.len() == lists[0].len() && only_count(names));
    let all: BTreeSet<&String> = sets.iter().flatten().copied().collect();
    (!are_in_order && sets.iter().zip(&lists).all(is_usable)).then(|| all.into_iter().collect())
}

/// The landmarks of each picture that has a file, which comes with the picture's size. Rows with names or indices go by
/// those, so a picture may lack any. Other rows go by their order.
pub fn read_landmarks(files: &[Option<(&Path, UVec2)>]) -> Result<Vec<Points>> {
    let read = files.iter().map(|file| file.map(read).transpose()).collect::<Result<Vec<Option<Landmarks>>>>()?;
    let present: Vec<&Landmarks> = read.iter().flatten().collect();
    let names = all_names(&present);
    let counts: Vec<(&Path, usize)> =
        files.iter().flatten().zip(&present).map(|((path, _), own)| (*path, own.places.len())).collect();
    if let Some((path, count)) = counts.iter().find(|(_, count)| names.is_none() && *count != counts[0].1) {
        let (other, wanted) = (counts[0].0.display(), counts[0].1);
        let advice = "name the rows of all files to let one lack some";
        return Err(Error::file(path, format!("it has {count} points, but {other} has {wanted}: {advice}")));
    }
    let is_corner_meant = present.iter().all(|own| own.places.iter().flatten().any(|place| is_in_corner(*place)));
    let points = |Landmarks { places, names: own }: &Landmarks| {
        let by_name = |row: usize| names.as_ref()?.binary_search(&&own.as_ref()?[row]).ok();
        places
            .iter()
            .enumerate()
            .filter_map(|(row, place)| Some((row, place.filter(|own| is_corner_meant || !is_in_corner(*own))?)))
            .map(|(row, place)| (Feature::Landmark(by_name(row).unwrap_or(row) + 1), place))
            .collect()
    };
    Ok(read.iter().map(|file| file.as_ref().map(points).unwrap_or_default()).collect())
}
