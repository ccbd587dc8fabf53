"""Each machine’s FE cases and comparisons, as a `plan(spec, sheet, model)` function."""
