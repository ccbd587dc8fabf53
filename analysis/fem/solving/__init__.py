"""A model's static solution, buckling factors and frequencies. Nothing here judges them. Enter at `statics.solve_cases`."""
