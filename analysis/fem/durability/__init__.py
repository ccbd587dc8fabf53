"""Welds and fatigue, read from the solved cases. Enter at `welds.WeldAssessor` and `fatigue.FatigueAssessor`."""
