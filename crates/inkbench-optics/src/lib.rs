//! Internal to inkbench: from photographs of a panel to its defects. `docs/camera.md` has the method.

mod align;
mod blur;
mod compare;
mod defect;
mod frame;
mod glass;
mod grid;
mod inspection;
mod judge;
mod light;
mod marked;
mod numbers;
mod outcome;
mod palette;
mod quality;
mod report;
mod setup;
mod surround;
mod target;
mod view;

pub use align::Orientation;
pub use compare::Expected;
pub use defect::{Defect, DefectKind, Line, Standing};
pub use frame::{Frame, FrameError, MAX_FRAME_PIXELS, extension};
pub use glass::{Glass, GlassError};
pub use inspection::{Inspection, Stand};
pub use judge::{Estimate, GreyReference, Reflectance, Unmeasured};
pub use light::lightness;
pub use outcome::{Doubt, Outcome, RigFault};
pub use quality::{Quality, Reach};
pub use report::Report;
pub use setup::Setup;
pub use target::{Shot, Target};
