//! Pieces as letters in reading order.

use super::ring::{Bounds, Piece};

/// The indices of its pieces, such as a stem and a dot, the largest first.
pub type Letter = Vec<usize>;

/// What two stretches along one axis share, over the shorter.
fn shared(first: Bounds, second: Bounds, axis: usize) -> f32 {
    (first.high.min(second.high) - first.low.max(second.low))[axis] / first.size().min(second.size())[axis].max(1e-9)
}

/// From the top. Dots and accents join the line that is nearest.
fn lines(bounds: &[Bounds], mut order: Vec<usize>) -> Vec<(Bounds, Vec<usize>)> {
    order.sort_by(|first, second| bounds[*second].size().y.total_cmp(&bounds[*first].size().y));
    let mut lines: Vec<(Bounds, Vec<usize>)> = Vec::new();
    for index in order {
        let own = bounds[index];
        let gap = |line: &Bounds| (line.low.y - own.high.y).max(own.low.y - line.high.y);
        let takes = |line: &Bounds| {
            shared(*line, own, 1) > 0.4 || (own.size().y < 0.35 * line.size().y && gap(line) < 0.3 * line.size().y)
        };
        match lines.iter_mut().filter(|line| takes(&line.0)).min_by(|one, two| gap(&one.0).total_cmp(&gap(&two.0))) {
            Some(line) => line.1.push(index),
            None => lines.push((own, vec![index])),
        }
    }
    lines.sort_by(|first, second| first.0.middle().y.total_cmp(&second.0.middle().y));
    lines
}

/// Line by line. None if they do not stand in lines, as the parts of most logos do not.
pub fn letters(pieces: &[Piece], chosen: &[usize]) -> Option<Vec<Vec<Letter>>> {
    let bounds: Vec<Bounds> = pieces.iter().map(Piece::bounds).collect();
    let (lines, mut all) = (lines(&bounds, chosen.to_vec()), Vec::new());
    for (_, line) in &lines {
        let (mut by_size, mut letters) = (line.clone(), Vec::<Letter>::new());
        by_size.sort_by(|first, second| pieces[*second].area().total_cmp(&pieces[*first].area()));
        for index in by_size {
            // Kerned and slanted letters overlap too, but side by side.
            let fit = |letter: &Letter| {
                let (own, main) = (bounds[index], bounds[letter[0]]);
                let is_apart = shared(own, main, 1) < 0.2 || pieces[letter[0]].outer.encloses(own.middle());
                if is_apart { shared(own, main, 0) } else { 0.0 }
            };
            match letters.iter_mut().filter(|own| fit(own) > 0.3).max_by(|one, two| fit(one).total_cmp(&fit(two))) {
                Some(letter) => letter.push(index),
                None => letters.push(vec![index]),
            }
        }
        letters.sort_by(|first, second| bounds[first[0]].middle().x.total_cmp(&bounds[second[0]].middle().x));
        all.push(letters);
    }
    (lines.len() == 1 || all.concat().len() >= 3 * lines.len()).then_some(all)
}
