"""Cracking, and construction in stages."""
