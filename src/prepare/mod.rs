//! What is worked out once from a field for all its frames: motion paths, extended borders, and the way past the ends.

pub mod bands;
mod beyond;
mod borders;
mod caricature;
pub mod checks;
mod directed;
mod edges;
mod glints;
mod grain;
mod layers;
mod limit;
mod map;
mod mismatch;
mod motion;
mod paths;
mod poisson;

pub use bands::{ColorBands, ShapeBands};
pub use beyond::{Beyond, Further, end_passed_by};
pub use borders::Borders;
pub use caricature::Caricature;
pub use directed::Displacement;
pub use grain::Grain;
pub use layers::{cut, patched};
pub use map::Map;
pub use mismatch::{Knowledge, MatchFault, Mismatch};
pub use motion::{Motion, Pose, SearchDomain};
pub use paths::{MotionPaths, PathGrids};
