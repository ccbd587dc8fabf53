"""A whole machine: elastic parts on ideal joints. Enter at `reduction.reduce_part`, and then `equilibrium.Machine`."""
