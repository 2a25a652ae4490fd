"""A reader and a writer a file, and one place that decodes text."""
