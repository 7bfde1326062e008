//! A stretch of one movie's sound, and where it lies in a result.

use super::reader::Movie;

/// In seconds: a part whose length differs by less than this keeps its speed.
const UNHEARD: f64 = 0.01;

pub struct MoviePart<'a> {
    pub movie: &'a Movie,
    /// Its start and its end on the movie's clock.
    pub source: [f64; 2],
    /// Rising seconds of the result, from its start to its end, each with the loudness there.
    pub gains: Vec<(f64, f32)>,
}

impl MoviePart<'_> {
    pub fn span(&self) -> [f64; 2] {
        [self.gains[0].0, self.gains[self.gains.len() - 1].0]
    }

    pub fn speed(&self) -> f64 {
        let [own, played] = [self.source, self.span()].map(|[start, end]| end - start);
        if (own - played).abs() < UNHEARD { 1.0 } else { own / played }
    }

    /// Whether it is all of its movie as it is, and fills a result of this length.
    pub fn is_whole(&self, length: f64) -> bool {
        let (clock, is_near) = (&self.movie.clock, |own: [f64; 2], other: [f64; 2]| {
            (0..2).all(|end| (own[end] - other[end]).abs() < UNHEARD)
        });
        is_near(self.source, [0, self.movie.index.count].map(|frame| clock.time(frame)))
            && is_near(self.span(), [0.0, length])
            && self.speed() == 1.0
            && clock.is_unbroken
            && self.gains.iter().all(|own| own.1 == 1.0)
    }
}
