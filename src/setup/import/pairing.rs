//! Which of one picture's figures goes with which of the other's, and from where.

use glam::DVec2;

use super::figure::ImportedFigure;
use super::notes::Remarks;
use crate::guide::GuidePair;

/// Lines are compared at so many places.
const SAMPLES: usize = 120;
/// A line is taken as it was drawn unless another start leaves this share of the squared distances, or less.
const CLEAR_GAIN: f64 = 0.25;

/// A line's places at even lengths, about their middle and at one size, and the one that is nearest to each vertex.
fn evened(figure: &ImportedFigure) -> (Vec<DVec2>, Vec<usize>) {
    const STEPS: usize = 16;
    let pose = figure.pose(figure.key_frames().first().copied().unwrap_or_default());
    let line: Vec<DVec2> = (0..=figure.segments() * STEPS).map(|step| pose.at(step as f64 / STEPS as f64)).collect();
    let mut lengths = vec![0.0];
    line.windows(2).for_each(|ends| lengths.push(lengths[lengths.len() - 1] + ends[0].distance(ends[1])));
    let spacing = lengths[lengths.len() - 1] / (SAMPLES - usize::from(!figure.is_closed)) as f64;
    let at = |sample: usize| lengths.partition_point(|length| *length < sample as f64 * spacing).min(line.len() - 1);
    let places: Vec<DVec2> = (0..SAMPLES).map(|sample| line[at(sample)]).collect();
    let middle = places.iter().sum::<DVec2>() / SAMPLES as f64;
    let size = places.iter().map(|place| place.distance_squared(middle)).sum::<f64>().sqrt();
    let vertices = lengths.iter().step_by(STEPS).map(|length| (length / spacing).round() as usize % SAMPLES);
    (places.iter().map(|place| (place - middle) / size).collect(), vertices.take(figure.vertices()).collect())
}

/// Two lines that were drawn apart may start at other ends, which would twist the morph. Returns whether they did.
fn align(pair: &mut GuidePair<ImportedFigure>) -> bool {
    let ((from, _), (to, vertices)) = (evened(&pair.from), evened(&pair.to));
    let cost = |(first, backward): (usize, bool)| {
        let other = |index: usize| to[(vertices[first] + if backward { SAMPLES - index } else { index }) % SAMPLES];
        from.iter().enumerate().map(|(index, place)| place.distance_squared(other(index))).sum::<f64>()
    };
    let starts: Vec<(usize, bool)> = match pair.to.is_closed {
        true => (0..vertices.len()).flat_map(|first| [(first, false), (first, true)]).collect(),
        false => vec![(vertices.len() - 1, true)],
    };
    let best = starts.into_iter().map(|start| (start, cost(start))).min_by(|own, other| own.1.total_cmp(&other.1));
    // The costs of lines that all but coincide are noise.
    let better = best.filter(|(_, least)| least + 0.02 < CLEAR_GAIN * cost((0, false)));
    better.map(|((first, backward), _)| pair.to.restart(first, backward)).is_some()
}

/// By name, and the rest in order.
pub fn paired(
    GuidePair { from, mut to }: GuidePair<Vec<ImportedFigure>>,
    notes: &mut Remarks,
) -> Vec<GuidePair<ImportedFigure>> {
    let mut take = |own: &ImportedFigure, by_name: bool| {
        let fits =
            |other: &ImportedFigure| own.is_like(other) && (!by_name || own.name.eq_ignore_ascii_case(&other.name));
        to.iter().position(fits).map(|index| to.remove(index))
    };
    let namesakes: Vec<Option<ImportedFigure>> = from.iter().map(|own| take(own, true)).collect();
    let mut pairs = Vec::new();
    for (from, namesake) in from.into_iter().zip(namesakes) {
        let Some(to) = namesake.or_else(|| take(&from, false)) else {
            notes.add("left out, with no partner in TO", &from.label());
            continue;
        };
        if !from.name.eq_ignore_ascii_case(&to.name) {
            notes.add("paired by order, since their names differ", &format!("{} with {}", from.label(), to.label()));
        }
        let mut pair = GuidePair { from, to };
        if !pair.to.is_point() && align(&mut pair) {
            notes.add("turned in TO, to start and run as its partner does", &pair.to.label());
        }
        pairs.push(pair);
    }
    to.iter().for_each(|figure| notes.add("left out, with no partner in FROM", &figure.label()));
    pairs
}
