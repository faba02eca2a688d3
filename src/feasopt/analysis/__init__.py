"""From run records and published figures to summaries and verdicts."""
