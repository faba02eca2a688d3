"""From summaries and verdicts to tables, figures, the article and the page."""
