"""Each machine's fits and clearances. Enter at its `fits(spec)`."""
