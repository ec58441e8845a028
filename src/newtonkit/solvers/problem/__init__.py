"""The caller's functions and constraints, and the derivatives that were left out."""
