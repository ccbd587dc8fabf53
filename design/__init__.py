"""Design files: reading, units, schemas, materials and sections. Private, like all but `pipelines`."""
