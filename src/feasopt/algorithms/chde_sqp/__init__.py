"""CHDE-SQP alternates a global and a local search until its stopping rule or the budget ends it."""

from feasopt.algorithms.chde_sqp.algorithm import ChdeSqpParameters, chde_sqp

__all__ = ["ChdeSqpParameters", "chde_sqp"]
