"""The prose: the findings, the page, the article and the index of tables."""
