"""The calculation report. `content` lists its blocks once; `html` and `pdf` each set them."""
