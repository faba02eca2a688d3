"""CHDE-SQP: the schedule, its two stages, and the rule by which it stops."""

from feasopt.algorithms.chde_sqp.algorithm import ChdeSqpParameters, chde_sqp

__all__ = ["ChdeSqpParameters", "chde_sqp"]
