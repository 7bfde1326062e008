//! Landmarks near a face's own whose edges have the wanted lengths.

use glam::DVec2;
use nalgebra::{DMatrix, DVector};

use super::layout::FacePart;
use super::mesh::FaceMesh;
use super::smooth::Coherence;
use super::{face, least_squares};

/// An edge within a feature, against one between two.
const INNER_WEIGHT: f64 = 10.0;
/// The unknowns are the strengths of this many smooth moves along each axis. Free landmarks would copy the jitter with
/// which the examples were marked, and pass through each other where lips or lids meet.
const MODES: usize = 72;
/// The cost of a move beside that of a wrong length. It settles what lengths leave open.
const RELUCTANCE: f64 = 0.02;
const SKIN: Coherence = Coherence { reach: 0.15, slack: 1e-4 };
/// Landmarks along an outline or a brow have no corners to hold them, so the examples' differ by chance. Following
/// each of them would dent the line.
const LINE: Coherence = Coherence { reach: 0.4, slack: 0.05 };
/// Landmarks that lie this share of its size outside the face stay still, and so hold the background.
const MARGIN: f64 = 0.12;
/// A landmark that would only follow by this share of the face's size stays still too.
const LEAST_MOVE: f64 = 2e-4;

/// All the landmarks, with only the `parts` moved. `wanted` is as [`FaceMesh::distances`] gives them.
pub fn embed(mesh: &FaceMesh, face: &[DVec2], wanted: &DVector<f64>, parts: &[FacePart]) -> Vec<DVec2> {
    let (layout, size) = (&mesh.layout, mesh.size(face));
    let unit: Vec<DVec2> = face.iter().map(|place| place / size).collect();
    let own = layout.measured_of(&unit);
    let mut moves = least_stress(mesh, &own, wanted, &modes(mesh, &own, parts));
    for (part, run) in layout.features.iter().filter(|(part, _)| parts.contains(part)) {
        let (places, moves) = (&own[run.clone()], &mut moves[run.clone()]);
        match part {
            FacePart::Eyes => moves.copy_from_slice(&nearest_similarity(places, moves)),
            FacePart::Brows | FacePart::Outline => moves.copy_from_slice(&LINE.follow(places, places, moves)),
            FacePart::Nose | FacePart::Mouth => {}
        }
    }
    if FacePart::are_all(parts) {
        let overall = nearest_similarity(&own, &moves);
        moves.iter_mut().zip(overall).for_each(|(step, overall)| *step -= overall);
    }
    face.iter().zip(with_followers(mesh, &unit, &moves)).map(|(place, step)| place + step * size).collect()
}

/// A row for each measured landmark, which is zero for one that is held.
fn modes(mesh: &FaceMesh, places: &[DVec2], parts: &[FacePart]) -> DMatrix<f64> {
    let (moving, held): (Vec<usize>, Vec<usize>) = (0..places.len())
        .partition(|index| mesh.layout.feature_of(*index).is_none_or(|(part, _)| parts.contains(part)));
    let placed = |indices: &[usize]| indices.iter().map(|index| places[*index]).collect::<Vec<DVec2>>();
    let own = SKIN.modes(&placed(&moving), &placed(&held), MODES);
    let mut all = DMatrix::zeros(places.len(), own.ncols());
    moving.iter().zip(own.row_iter()).for_each(|(index, row)| all.set_row(*index, &row));
    all
}

/// The moves that minimise the sum over the edges of weight · (length² - wanted²)².
/// The unknowns for x come before those for y.
fn least_stress(mesh: &FaceMesh, own: &[DVec2], wanted: &DVector<f64>, modes: &DMatrix<f64>) -> Vec<DVec2> {
    let (count, edges) = (modes.ncols(), &mesh.edges);
    let is_inner = |[a, b]: &[usize; 2]| mesh.layout.feature_of(*a).is_some_and(|(_, run)| run.contains(b));
    let weights: Vec<f64> = edges.iter().map(|edge| if is_inner(edge) { INNER_WEIGHT.sqrt() } else { 1.0 }).collect();
    let placed = |unknowns: &DVector<f64>| {
        let [x, y] = [0, count].map(|first| modes * unknowns.rows(first, count));
        own.iter().enumerate().map(|(index, place)| place + DVec2::new(x[index], y[index])).collect::<Vec<DVec2>>()
    };
    let residuals = |unknowns: &DVector<f64>| {
        let places = placed(unknowns);
        let stress = edges.iter().enumerate().map(|(edge, [a, b])| {
            weights[edge] * (places[*a].distance_squared(places[*b]) - wanted[edge].max(0.0).powi(2))
        });
        DVector::from_vec(stress.chain(unknowns.iter().map(|strength| RELUCTANCE * strength)).collect())
    };
    let jacobian = |unknowns: &DVector<f64>| {
        let places = placed(unknowns);
        DMatrix::from_fn(edges.len() + 2 * count, 2 * count, |row, column| match edges.get(row) {
            Some(&[a, b]) => {
                let (axis, mode) = (column / count, column % count);
                2.0 * weights[row] * (places[a] - places[b])[axis] * (modes[(a, mode)] - modes[(b, mode)])
            }
            None if row - edges.len() == column => RELUCTANCE,
            None => 0.0,
        })
    };
    placed(&least_squares::minimize(2 * count, &residuals, &jacobian))
        .into_iter()
        .zip(own)
        .map(|(to, from)| to - from)
        .collect()
}

/// The moves of the shift, turn and scale that come nearest to these.
fn nearest_similarity(places: &[DVec2], moves: &[DVec2]) -> Vec<DVec2> {
    let moved: Vec<DVec2> = places.iter().zip(moves).map(|(place, step)| place + step).collect();
    face::aligned(places, &moved).into_iter().zip(places).map(|(to, from)| to - from).collect()
}

/// The moves of all landmarks, from those of the measured ones.
fn with_followers(mesh: &FaceMesh, face: &[DVec2], measured: &[DVec2]) -> Vec<DVec2> {
    let faded = |(step, place): (DVec2, &DVec2)| {
        let step = step * (1.0 - mesh.distance_outside(face, *place) / MARGIN).max(0.0);
        if step.length() < LEAST_MOVE { DVec2::ZERO } else { step }
    };
    let mut moves: Vec<DVec2> =
        SKIN.follow(face, &mesh.layout.measured_of(face), measured).into_iter().zip(face).map(faded).collect();
    mesh.layout.measured.iter().zip(measured).for_each(|(index, step)| moves[*index] = *step);
    moves
}
