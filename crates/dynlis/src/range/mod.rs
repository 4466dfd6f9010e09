//! Static indexes for ranges of positions and sliding windows.
