"""Writers: STEP, VTU, JSON, pictures, the report, terminal tables and the viewer."""
