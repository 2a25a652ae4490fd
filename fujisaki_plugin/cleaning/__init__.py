"""Which frames of F0 are wrong, and contours without them: interpolation and reshaping."""
