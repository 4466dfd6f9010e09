//! One-off answers on a slice.
