"""CHDE+: the search and its Newton repair."""

from feasopt.algorithms.chde_plus.algorithm import ChdePlusParameters, chde_plus, search

__all__ = ["ChdePlusParameters", "chde_plus", "search"]
