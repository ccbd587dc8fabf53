"""Statics and machine-element formulas, with one module for each machine."""
