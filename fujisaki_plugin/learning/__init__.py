"""Trees that predict commands from labels, and trees that adapt a focus, a style or a voice."""
