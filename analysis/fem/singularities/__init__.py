"""Edges at which the stress is singular, their zones, and the critical sections there. Enter at `zones.find_singularities`."""
