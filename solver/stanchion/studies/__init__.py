"""A model evaluated many times: sweeps, reliability, prestress and least weight."""
