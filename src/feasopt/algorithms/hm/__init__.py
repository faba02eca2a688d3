"""Homomorphous maps: the search, its decoder, and its genetic operators."""

from feasopt.algorithms.hm.algorithm import HmParameters, hm, search

__all__ = ["HmParameters", "hm", "search"]
