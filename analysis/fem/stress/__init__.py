"""Which stress governs, how sure it is, and where the next mesh must be finer. Enter at `assembly.CaseAssessor`."""
