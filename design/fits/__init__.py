"""Whether a machine's parts fit together and clear each other, without CAD. Enter at `machines`."""
