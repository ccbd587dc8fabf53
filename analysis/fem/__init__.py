"""Finite elements: a `problem` goes in and `results` come out. Enter at `study.solve_study`."""
