"""Each command's work on one file."""
