"""The editable face of a model: checks arguments, then swaps one snapshot for the next."""
