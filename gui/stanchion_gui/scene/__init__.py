"""A model or its results as a picture. No Qt: it serves the window and the command line alike."""
