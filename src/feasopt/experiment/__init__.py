"""From a config to run records."""
