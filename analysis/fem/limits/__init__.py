"""The load at which a part gives way, by plastic collapse or by buckling. Enter at `analysis.find_limits`."""
