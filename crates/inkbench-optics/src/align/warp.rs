//! The map from the panel's pixels to a photograph's.

use serde::{Deserialize, Serialize};

use crate::grid::Grid;

pub(super) const TERMS: usize = 10;
pub(super) const UNIT_SQUARE: [[f32; 2]; 4] = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];

/// Which side of a photograph the picture's first row is on, and whether the picture is mirrored.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Orientation {
    Top,
    Right,
    Bottom,
    Left,
    TopMirrored,
    RightMirrored,
    BottomMirrored,
    LeftMirrored,
}

impl Orientation {
    pub(crate) fn is_mirrored(self) -> bool {
        !matches!(self, Self::Top | Self::Right | Self::Bottom | Self::Left)
    }
}

/// A cubic for the lens, and then a perspective.
#[derive(Debug, Clone)]
pub(crate) struct Warp {
    size: [usize; 2],
    /// How far each term moves a pixel along x, and along y.
    pub(super) bend: [[f32; TERMS]; 2],
    /// By rows, in homogeneous coordinates.
    perspective: [[f32; 3]; 3],
}

impl Warp {
    /// `corners` are where the glass's corners are, from that of the first pixel along its row.
    pub fn through(size: [usize; 2], corners: [[f32; 2]; 4]) -> Option<Self> {
        Self::of_part(size, [0.0; 2], [1.0; 2], corners)
    }

    /// The corners are those of a part, whose start and extent are shares of the glass.
    pub(super) fn of_part(
        size: [usize; 2],
        start: [f32; 2],
        extent: [f32; 2],
        corners: [[f32; 2]; 4],
    ) -> Option<Self> {
        let [first, along, far, down] = corners;
        let from_far = |corner: [f32; 2]| [0, 1].map(|axis| corner[axis] - far[axis]);
        let skew = [0, 1].map(|axis| first[axis] - along[axis] + far[axis] - down[axis]);
        let area = cross(from_far(along), from_far(down));
        let depth = [cross(skew, from_far(down)), cross(from_far(along), skew)].map(|it| it / area);
        let side =
            |axis: usize, corner: [f32; 2], depth: f32| corner[axis] * (1.0 + depth) - first[axis];
        let row = |axis| {
            [
                side(axis, along, depth[0]),
                side(axis, down, depth[1]),
                first[axis],
            ]
        };
        let from_square = [row(0), row(1), [depth[0], depth[1], 1.0]];
        let scale = [0, 1].map(|axis| 1.0 / (size[axis] as f32 * extent[axis]));
        let offset = [0, 1].map(|axis| -start[axis] / extent[axis]);
        let warp = Self {
            size,
            bend: [[0.0; TERMS]; 2],
            perspective: from_square.map(|[x, y, one]| {
                [
                    x * scale[0],
                    y * scale[1],
                    x * offset[0] + y * offset[1] + one,
                ]
            }),
        };
        let is_convex = depth[0].min(depth[1]) > -1.0 && depth[0] + depth[1] > -1.0;
        (is_convex && warp.pixels_per_pixel().is_normal()).then_some(warp)
    }

    /// The powers of x and y up to the third, with the glass from -1 to 1.
    #[inline]
    pub(super) fn terms(&self, [x, y]: [f32; 2]) -> [f32; TERMS] {
        let x = x * (2.0 / self.size[0] as f32) - 1.0;
        let y = y * (2.0 / self.size[1] as f32) - 1.0;
        let (xx, yy) = (x * x, y * y);
        [1.0, x, y, xx, x * y, yy, xx * x, xx * y, x * yy, yy * y]
    }

    #[inline]
    pub fn in_photograph(&self, [x, y]: [f32; 2]) -> [f32; 2] {
        let mut bent = [x, y];
        for (index, term) in self.terms([x, y]).into_iter().enumerate() {
            bent[0] += term * self.bend[0][index];
            bent[1] += term * self.bend[1][index];
        }
        let rows = &self.perspective;
        let row = |row: usize| rows[row][0] * bent[0] + rows[row][1] * bent[1] + rows[row][2];
        [row(0) / row(2), row(1) / row(2)]
    }

    /// The other way, without the lens's part, which holds only on the glass.
    pub fn on_glass(&self, place: [f32; 2]) -> [f32; 2] {
        // Each coordinate of the photograph is a line on the glass, and the two lines cross.
        let rows = &self.perspective;
        let [one, other] =
            [0, 1].map(|axis| [0, 1, 2].map(|at| rows[axis][at] - place[axis] * rows[2][at]));
        let minor =
            |left: usize, right: usize| cross([one[left], one[right]], [other[left], other[right]]);
        [minor(1, 2) / minor(0, 1), minor(2, 0) / minor(0, 1)]
    }

    /// Looks at the photograph every `step` pixels, over the glass and a margin.
    pub fn resample<T>(&self, margin: usize, step: f32, look: impl Fn([f32; 2]) -> T) -> Grid<T> {
        let size = (self.size).map(|side| ((side + 2 * margin) as f32 / step + 0.01) as usize);
        let on_glass = |sample: i32| (sample as f32 + 0.5) * step - margin as f32;
        let mut values = Vec::with_capacity(size[0] * size[1]);
        let mut places = vec![[0.0; 2]; size[0]];
        for y in (0..size[1] as i32).map(on_glass) {
            // Apart from the looking, this loop can use vector instructions.
            for (x, place) in (0..size[0] as i32).zip(&mut places) {
                *place = self.in_photograph([on_glass(x), y]);
            }
            values.extend(places.iter().map(|&place| look(place)));
        }
        Grid { size, values }
    }

    pub fn corners(&self) -> [[f32; 2]; 4] {
        UNIT_SQUARE.map(|share| self.at_share(share))
    }

    /// Whether all the glass is in a photograph of this size.
    pub fn is_within(&self, size: [usize; 2]) -> bool {
        let shares = Grid::from_fn([5, 5], |at| at.map(|step| step as f32 / 4.0));
        shares.values.iter().all(|&share| {
            let place = self.at_share(share);
            (0..2).all(|axis| (0.0..=size[axis] as f32).contains(&place[axis]))
        })
    }

    /// The fewest that any corner has, in either direction.
    pub fn pixels_per_pixel(&self) -> f32 {
        let steps = UNIT_SQUARE.into_iter().flat_map(|share| self.steps(share));
        steps.map(|[x, y]| x.hypot(y)).fold(f32::INFINITY, f32::min)
    }

    pub fn orientation(&self) -> Orientation {
        use Orientation::*;
        let [along, down] = self.steps([0.5; 2]);
        let sides = match cross(along, down) > 0.0 {
            true => [Top, Right, Bottom, Left],
            false => [TopMirrored, RightMirrored, BottomMirrored, LeftMirrored],
        };
        match down {
            [x, y] if y >= x.abs() => sides[0],
            [x, y] if -x >= y.abs() => sides[1],
            [x, y] if -y >= x.abs() => sides[2],
            _ => sides[3],
        }
    }

    /// Where the pixel at this share of the glass has its neighbours along the row and the column.
    fn steps(&self, [x, y]: [f32; 2]) -> [[f32; 2]; 2] {
        let ([width, height], from) = (self.size.map(|side| side as f32), self.at_share([x, y]));
        let neighbours = [[x + 1.0 / width, y], [x, y + 1.0 / height]].map(|it| self.at_share(it));
        neighbours.map(|to| [to[0] - from[0], to[1] - from[1]])
    }

    fn at_share(&self, share: [f32; 2]) -> [f32; 2] {
        self.in_photograph([0, 1].map(|axis| share[axis] * self.size[axis] as f32))
    }
}

fn cross(one: [f32; 2], other: [f32; 2]) -> f32 {
    one[0] * other[1] - one[1] * other[0]
}

#[cfg(test)]
mod tests {
    use super::*;

    const SIZE: [usize; 2] = [128, 296];

    #[test]
    fn a_tilted_glass_maps_to_its_corners_and_back() {
        let corners = [
            [100.0, 50.0],
            [620.0, 90.0],
            [700.0, 1200.0],
            [40.0, 1100.0],
        ];
        let warp = Warp::through(SIZE, corners).unwrap();
        let on_glass = [[0.0, 0.0], [128.0, 0.0], [128.0, 296.0], [0.0, 296.0]];
        let is_near =
            |one: [f32; 2], other: [f32; 2]| (one[0] - other[0]).hypot(one[1] - other[1]) < 1e-3;
        for (corner, pixel) in corners.into_iter().zip(on_glass) {
            assert!(is_near(warp.in_photograph(pixel), corner));
            assert!(is_near(warp.on_glass(corner), pixel));
        }
    }

    #[test]
    fn corners_on_one_line_give_no_map() {
        let corners = [[0.0, 0.0], [1.0, 1.0], [2.0, 2.0], [3.0, 3.0]];
        assert!(Warp::through(SIZE, corners).is_none());
    }
}
