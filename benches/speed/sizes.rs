//! The sizes and the data that workloads share with their twins.

/// Four megapixels of RGB.
pub const PICTURE: [usize; 3] = [2000, 2000, 3];
pub const SAMPLES: usize = PICTURE[0] * PICTURE[1] * PICTURE[2];
pub const SHORT_RUNS: usize = 10_000;
pub const LONG_BLOCKS: u32 = 1000;

pub fn sample(index: usize) -> f32 {
    (index % 251) as f32 / 255.0
}
