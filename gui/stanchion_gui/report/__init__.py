"""The calculation report: what it says, and its three formats. It needs no Qt."""
