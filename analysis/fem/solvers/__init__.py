"""Sparse linear algebra. Enter at `linear.LinearSolver`."""
