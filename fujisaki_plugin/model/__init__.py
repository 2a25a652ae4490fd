"""Frozen data, the generation kernel and errors. Everything else builds on these."""
