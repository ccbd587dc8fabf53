"""A user's own part: their formulas, and the limits for its FE. Enter at `calculation.calculate`."""

from .calculation import calculate as calculate
