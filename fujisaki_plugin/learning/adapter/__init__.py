"""From one style, voice or focus to another: the model, its training and its evaluation."""
