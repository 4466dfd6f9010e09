//! Unit-Monge matrices: the seaweed product and the LIS oracle.
