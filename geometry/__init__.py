"""CadQuery solids and assemblies, with faces named by their role."""
