"""What an analysis returns. Everything but displacements is computed on demand."""
