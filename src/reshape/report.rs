//! What the artist is told about a reshaping.

use super::regression::Validation;

pub struct Report {
    /// How well the scores can be predicted, and what the move does to the picture's, a sentence each.
    pub findings: [String; 2],
    pub warnings: Vec<String>,
}

impl Report {
    /// `predicted` is the picture's score before and after.
    pub(super) fn new(validation: &Validation, predicted: [f64; 2], mut warnings: Vec<String>) -> Self {
        let Validation { examples, explained, error, spread } = *validation;
        // Enough to show a hundredth of the scores' spread.
        let digits = (2.0 - spread.log10().floor()).clamp(0.0, 12.0) as usize;
        if !validation.beats_chance() {
            warnings.push(format!(
                "shape does not explain these scores (R² = {explained:.2}), so the move may mean nothing: \
                 give more examples, or a score that depends on shape"
            ));
        }
        let [before, after] = predicted;
        let findings = [
            format!(
                "Cross-validation on {examples} examples: R² = {explained:.2}. Predictions miss by {error:.digits$}, \
                 where the scores spread by {spread:.digits$}."
            ),
            format!("Predicted score: {before:.digits$} as it is, and {after:.digits$} at an amount of 1."),
        ];
        Self { findings, warnings }
    }
}
