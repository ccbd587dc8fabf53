"""Linear elastic FE on curved ten-node tetrahedra. `study.solve_study` is the way in."""
