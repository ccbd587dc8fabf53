"""A user's inputs and formulas. They are data: nothing here runs Python. Enter at `worksheet.Worksheet`."""
