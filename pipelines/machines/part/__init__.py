"""A user's own part: the design file's cases and combinations. Enter at `planning.plan`."""

from .planning import plan as plan
