"""The classic figure."""
