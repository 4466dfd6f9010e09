//! The sizes of the construction, and those that can run.
//!
//! At depth d, a grid over n points has m = n^(1/(d+1)) rows, and so has each grid below it; a base
//! holds m points. Tables and bases then cost alike, m^4 an update: that is `theorem:second` with
//! kappa = 4/(d+1).

use super::base::Base;
use crate::error::Error;

/// The most items at each depth from 1 on. There an edit can take seconds.
pub(super) const LIMITS: [usize; 4] = [2048, 768, 384, 128];

/// The least depth at which the bound on an update, n^(4/5), is below that of a pass.
pub(super) const MAX_DEPTH: usize = LIMITS.len();

/// Refuses a depth or a length that cannot run.
pub(crate) fn check_size(len: usize, depth: usize) -> Result<(), Error> {
    let limit = *LIMITS.get(depth.wrapping_sub(1)).ok_or(Error::Depth(depth))?;
    if len <= limit { Ok(()) } else { Err(Error::TooLongForPaper { depth, limit }) }
}

/// The paper's m.
pub(super) fn side_for(len: usize, depth: usize) -> usize {
    ((len as f64).powf(1.0 / (depth + 1) as f64).round() as usize).max(2)
}

/// The points that a build deals to strips and the entries that it fills, in all grids and bases.
/// Each entry of a grid costs a further power of log n.
pub(super) fn planned_work(len: usize, depth: usize) -> u64 {
    if depth == 0 {
        return Base::work(len) as u64;
    }
    let width = len.div_ceil(side_for(len, depth)).max(1);
    let strips = (len / width) as u64 * planned_work(width, depth - 1)
        + if len.is_multiple_of(width) { 0 } else { planned_work(len % width, depth - 1) };
    (len + Base::work(len.div_ceil(width))) as u64 + 2 * strips
}
