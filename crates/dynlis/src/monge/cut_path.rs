//! Cut-paths: staircases from the corner (0, height) of a grid down to the corner (width, 0).

/// A vertex of a grid, or the cell that has it as its least corner, as (x, y).
pub(super) type GridPoint = (u32, u32);

/// A cut-path. Each of its steps crosses one *track*: column x is track x, and row y is track
/// width + y.
#[derive(Clone, Debug)]
pub(super) struct CutPath {
    pub height: u32,
    /// The y at which the path crosses each column; never rising.
    pub levels: Vec<u32>,
}

impl CutPath {
    /// The highest cut-path through the vertices of an antichain (`fct:anti`).
    pub fn highest_through(antichain: &[GridPoint], width: u32, height: u32) -> Self {
        let (mut levels, mut level) = (Vec::with_capacity(width as usize), height);
        for &(x, y) in antichain {
            levels.resize(x as usize, level);
            level = y;
        }
        levels.resize(width as usize, level);
        Self { height, levels }
    }

    /// The lowest cut-path through the vertices of an antichain.
    pub fn lowest_through(antichain: &[GridPoint], width: u32, height: u32) -> Self {
        let mut levels = Vec::with_capacity(width as usize);
        antichain.iter().for_each(|&(x, y)| levels.resize(x as usize, y));
        levels.resize(width as usize, 0);
        Self { height, levels }
    }

    pub fn steps(&self) -> usize {
        self.levels.len() + self.height as usize
    }

    /// The diagonal of a vertex, which is its index on any cut-path through it.
    pub fn diagonal(&self, (x, y): GridPoint) -> u32 {
        x + self.height - y
    }

    /// The vertex of the path on a diagonal, in O(log width) time.
    pub fn vertex(&self, diagonal: u32) -> GridPoint {
        let (mut x, mut beyond) = (0, self.levels.len() as u32);
        while x < beyond {
            let middle = x.midpoint(beyond);
            if self.diagonal((middle, self.levels[middle as usize])) < diagonal {
                x = middle + 1;
            } else {
                beyond = middle;
            }
        }
        (x, x + self.height - diagonal)
    }

    /// The track that each step crosses (`obs:cp`).
    pub fn tracks(&self) -> Vec<u32> {
        const ROW: u32 = u32::MAX;
        let mut tracks = vec![ROW; self.steps()];
        for (x, &level) in (0..).zip(&self.levels) {
            tracks[self.diagonal((x, level)) as usize] = x;
        }
        let mut row = self.steps() as u32;
        for track in &mut tracks {
            let is_row = *track == ROW;
            row -= u32::from(is_row);
            *track = std::hint::select_unpredictable(is_row, row, *track);
        }
        tracks
    }

    /// The path without the other columns, and with the rows renumbered by `row_ranks`, which
    /// counts the remaining rows below each y (`fct:dlpi`).
    pub fn contracted(&self, columns: &[u32], row_ranks: &[u32]) -> Self {
        let level = |&x: &u32| row_ranks[self.levels[x as usize] as usize];
        Self {
            height: row_ranks[self.height as usize],
            levels: columns.iter().map(level).collect(),
        }
    }
}
