"""Matrices, nodal forces and stress on one mesh. Enter at `stiffness`, `tractions` or `recovery`."""
