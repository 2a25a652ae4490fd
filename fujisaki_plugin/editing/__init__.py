"""Changes to commands, such as a focus, and the speech that results."""
