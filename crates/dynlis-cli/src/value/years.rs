//! Puts times that state no year, as syslog writes them, on one line.

const DAYS: i32 = 366;

/// A day this close to the one before continues its run.
const NEAR: i32 = 31;

/// A longer step back crosses New Year. A step forward must be much longer to be a straggler from
/// the year before, since logs do fall silent for months.
const MOST_BACK: i32 = DAYS / 2;
const MOST_FORWARD: i32 = 305;

/// Where the times of a column have got to. Every year has a 29 February.
#[derive(Clone, Copy, Debug, Default)]
pub struct Years {
    latest: Option<i32>,
    /// The days before and after the last jump. If the times come back, the jump was a wild stamp,
    /// and moves nothing.
    jump: Option<(i32, i32)>,
}

impl Years {
    /// The days since the start of the first year, for a day of the year counted from 0.
    #[inline]
    pub fn place(&mut self, day: i32) -> i32 {
        let beside = |known: i32| {
            let step = (day - known + MOST_BACK).rem_euclid(DAYS) - MOST_BACK;
            let stays_in_year = step + DAYS == day - known.rem_euclid(DAYS);
            known + if stays_in_year && step + DAYS <= MOST_FORWARD { step + DAYS } else { step }
        };
        let latest = self.latest.unwrap_or(day);
        let mut placed = beside(latest);
        let step = (placed - latest).abs();
        if step > NEAR {
            let left =
                self.jump.map(|jump| jump.0).filter(|&left| (beside(left) - left).abs() < step);
            placed = left.map_or(placed, beside);
            self.jump = Some((latest, placed));
        } else if self.jump.is_some_and(|jump| (placed - jump.1).abs() > NEAR) {
            self.jump = None;
        }
        // The clamp keeps an endless stream of wild stamps within the range of a day's number.
        *self.latest.insert(placed.clamp(-1 << 30, 1 << 30))
    }
}
