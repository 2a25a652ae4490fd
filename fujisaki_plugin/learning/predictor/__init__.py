"""Commands from labels alone: the model, its training and its evaluation."""
