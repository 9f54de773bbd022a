"""What the user describes, as immutable data."""
