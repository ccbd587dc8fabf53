"""The benchmarks. Enter at `comparison.verify_installation`."""
