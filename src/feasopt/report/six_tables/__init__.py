"""The papers' six tables: from gathered runs to verdicts, to a frame of cells, to each format."""
