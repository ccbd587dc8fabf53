"""Large displacement, plasticity and moving contact, on a solved case's model. Enter at `load_path.follow`."""
