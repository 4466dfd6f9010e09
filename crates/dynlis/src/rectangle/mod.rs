//! A static index for rectangles of positions and values.
