"""Printed figures against runs: the range of a cell, and the test of a table."""
