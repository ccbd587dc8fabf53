"""A design as a tree of fields, and the edits that come back from it. Enter at `tree.py` and `edits.py`."""
