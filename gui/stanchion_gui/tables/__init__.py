"""The model and its results as tables, with no Qt."""
