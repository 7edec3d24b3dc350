//! Adds the `image/*` tests to a plan that is electrical.

use crate::Plan;

pub const IMAGE_PATTERNS: &str = "image/patterns";
pub const IMAGE_OPTICAL: &str = "image/optical";

impl Plan {
    /// Runs and requires this test too.
    pub fn requiring(mut self, id: &str) -> Self {
        self.name = format!("{}, with {id}", self.name);
        self.tests.push(id.to_owned());
        if let Some(required) = &mut self.required {
            required.push(id.to_owned());
        }
        self
    }
}
