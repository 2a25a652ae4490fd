"""The door for Praat: what its scripts call, their installation, and objects for Parselmouth."""
