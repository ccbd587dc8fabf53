"""Welds, bolts and fatigue, read from the solved cases. Enter at the assessor in `welds`, `bolts` or `fatigue`."""
