//! What a decoder gives, and what is said when it fails.

use crate::error::Error;
use crate::panics;

/// Its error does not name the file.
pub type Decoded<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Runs the decoder of the format that has this `name`. Its library may panic on a damaged file.
pub fn contained<T>(name: &str, decoder: impl FnOnce() -> Decoded<T>) -> Decoded<T> {
    let decoded = panics::contain(decoder).unwrap_or_else(|_| Err("it is damaged".into()));
    decoded.map_err(
        |cause| if cause.is::<Error>() { cause } else { format!("this {name} cannot be read: {cause}").into() },
    )
}
