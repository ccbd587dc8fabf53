"""Machine elements, each written once. Every function records its steps and checks on a sheet."""
