"""The Structural Analysis Format, by its specification at saf.guide."""
