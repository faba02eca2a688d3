"""ASCHEA: the search, its penalties, and its selection."""

from feasopt.algorithms.aschea.algorithm import AscheaParameters, aschea, search

__all__ = ["AscheaParameters", "aschea", "search"]
