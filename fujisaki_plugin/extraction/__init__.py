"""Pitch tracking, and the one fit that turns a track into commands."""
