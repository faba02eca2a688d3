"""The four plain evolution strategies: their search, and its operators."""

from feasopt.algorithms.es.algorithm import (
    EsParameters,
    es_comma,
    es_comma_corr,
    es_plus,
    es_plus_corr,
    search,
)

__all__ = ["EsParameters", "es_comma", "es_comma_corr", "es_plus", "es_plus_corr", "search"]
