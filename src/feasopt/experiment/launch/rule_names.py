"""Letting a user's rule keep its name when one of ours has the same, which Snakemake would refuse.

Ours gets a prefix, and still makes its files.
"""

from typing import Any

PREFIX = "feasopt_"


class RuleNames:
    """Sees each rule as it is defined. Those from now until `end_of_ours` are ours."""

    def __init__(self, workflow: Any) -> None:
        self._rules, self._local = workflow._rules, workflow._localrules
        self._proxies = workflow.modifier.rule_proxies._rules  # what `rules.NAME` gives
        self._earlier_proxies, self._earlier_local = dict(self._proxies), set(self._local)
        self._ours: dict[str, Any] = {}  # by the name that each was defined with
        self._are_ours = True
        self._add_rule, workflow.add_rule = workflow.add_rule, self._add

    def _add(self, rule: Any, allow_overwrite: bool = False) -> Any:
        """Add a rule. With `allow_overwrite`, a `use rule` replaces another on purpose."""
        name = rule.name
        clashes = name in self._rules and not allow_overwrite
        if self._are_ours:
            self._ours[name] = rule
            if clashes:
                rule.name = PREFIX + name
        elif clashes and self._rules[name] is self._ours.get(name):
            ours = self._rules[PREFIX + name] = self._rules.pop(name)
            ours.name = PREFIX + name
            self._move_local_mark(name)
        return self._add_rule(rule, allow_overwrite)

    def end_of_ours(self) -> None:
        """Hand back to the user's earlier rules what ours have taken under their names."""
        self._are_ours = False
        for name, rule in self._ours.items():
            if rule.name != name:
                self._move_local_mark(name)
                self._proxies[name] = self._earlier_proxies.get(name, self._proxies.get(name))

    def _move_local_mark(self, name: str) -> None:
        """Keep a renamed rule off the cluster if it was, since Snakemake notes that by name."""
        if self._ours[name].ruleinfo.localrule:
            self._local.add(PREFIX + name)
            if name not in self._earlier_local:
                self._local.discard(name)
