"""Stochastic ranking: the search, and the sort that it is named after."""

from feasopt.algorithms.sr.algorithm import SrParameters, search, sr

__all__ = ["SrParameters", "search", "sr"]
