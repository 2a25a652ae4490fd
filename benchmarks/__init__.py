"""The project's targets, measured. Run `python -m benchmarks` from the checkout."""
