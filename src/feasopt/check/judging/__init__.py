"""The rows of a table are judged, by themselves and against runs."""
