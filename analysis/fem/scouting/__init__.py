"""What must be found before a case can be set up: how a part hangs, and where a moving load is worst. Enter at `scout.Scout`."""
