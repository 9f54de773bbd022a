"""Assembly, factorisation and the analyses."""
