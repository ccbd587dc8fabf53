"""An open design file: its history, its text as the user laid it out, and its draft. Enter at `document.py`."""
