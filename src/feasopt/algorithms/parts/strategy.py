"""The operators of a self-adaptive evolution strategy. Each works on a whole generation."""

import math

from feasopt.algorithms.parts.normals import fill_normals
from feasopt.algorithms.parts.vector_math import exp
from feasopt.compiling.jit import Array, Floats, helper, inline
from feasopt.engine.rng import U64, Rng, normal
from feasopt.engine.run import copy

SMALLEST_SIGMA = 1e-290  # below this, steps are denormal numbers, which are slow


@helper
def take(source: Floats, order: Array, destination: Floats) -> None:
    """Fill `destination` with the rows `order[0]`, `order[1]`, … of `source`."""
    for k in range(len(destination)):
        copy(source[order[k]], destination[k])


@helper
def promote_rows(rows: Floats, chosen: Array, spare: Floats) -> None:
    """Make the `chosen` individuals the parents, which come last. `spare` is shaped like them."""
    take(rows, chosen, spare)
    for k in range(len(spare)):
        copy(spare[k], rows[len(rows) - len(spare) + k])


@helper
def promote_columns(table: Floats, chosen: Array, spare: Floats) -> None:
    """The same where an individual is a column. `spare` has an entry per parent."""
    for j in range(len(table)):
        row = table[j]
        for k in range(spare.size):
            spare[k] = row[U64(chosen[k])]
        copy(spare, row[row.size - spare.size :])


@inline
def _learning_rates(n: int) -> tuple[float, float]:
    return 1 / math.sqrt(2 * n), 1 / math.sqrt(2 * math.sqrt(n))


@helper
def _scale(sigma: Floats, logarithms: Floats) -> None:
    steps, exponents = sigma.reshape(sigma.size), logarithms.reshape(logarithms.size)
    for k in range(sigma.size):
        steps[k] = max(steps[k] * exp(exponents[k]), SMALLEST_SIGMA)


@helper
def mutate_step_sizes(rng: Rng, sigma: Floats, scratch: Floats) -> None:
    """σ ← σ exp(τ′ N + τ Nⱼ), with τ′ = 1/√(2n) and τ = 1/√(2√n). `scratch` is shaped like σ."""
    tau_shared, tau = _learning_rates(sigma.shape[1])
    for k in range(len(sigma)):
        shared = tau_shared * normal(rng)
        for j in range(sigma.shape[1]):
            scratch[k, j] = shared + tau * normal(rng)
    _scale(sigma, scratch)


@helper
def self_adaptive_steps(rng: Rng, sigma: Floats, steps: Floats) -> None:
    """Mutate σ by the law of `mutate_step_sizes`, but in bulk, and then draw steps σⱼ Nⱼ."""
    tau_shared, tau = _learning_rates(sigma.shape[1])
    sizes, draws = sigma.reshape(sigma.size), steps.reshape(steps.size)
    fill_normals(rng, draws)
    for k in range(len(sigma)):
        shared = tau_shared * normal(rng)
        for j in range(sigma.shape[1]):
            steps[k, j] = shared + tau * steps[k, j]
    _scale(sigma, steps)
    fill_normals(rng, draws)
    for k in range(sigma.size):
        draws[k] *= sizes[k]
