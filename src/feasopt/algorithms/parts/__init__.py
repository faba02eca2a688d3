"""Operators that several algorithms share, and the short cuts that make them fast."""
