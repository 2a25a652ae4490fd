"""Methods that change or judge a contour by its commands."""
