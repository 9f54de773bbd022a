"""Stanchion's window, pictures and command line."""
