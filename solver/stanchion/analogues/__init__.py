"""Bar analogues: beam forces for members that are meshed with bars, shells or solids."""
