"""Hand calculations (`hand`) and finite elements (`fem`)."""
