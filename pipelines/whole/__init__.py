"""A machine with all its parts together. Enter at `machines`."""
