"""Each machine's joints and poses, with the hand forces to set beside them. Enter at its `plan(spec, sheet, model)`."""
