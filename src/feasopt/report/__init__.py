"""From summaries and verdicts to tables, figures, the article and the page.

`feasopt.analysis` defines the terms. A function that returns a `Need` does not compute a value. It
declares one, with the files that the workflow must make first.
"""
