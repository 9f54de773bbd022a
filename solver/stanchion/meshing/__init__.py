"""Geometry to nodes and elements."""
