"""Which speech should not be trained on: the evidence, the decision, its files and its report."""
