"""Other schemes than the paper's: those that a course compares it with, and your own."""
