"""The terms of a model's equations: solids, joints, supports and loads. Enter at `term.Term`."""
