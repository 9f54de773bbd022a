"""Time histories, by direct integration."""
