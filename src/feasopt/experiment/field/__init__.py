"""The field benchmark: `chde_sqp` against the solvers that a practitioner would reach for."""
