"""The page's heavy work, all in other processes. Enter at `building.py` and `running.py`."""
