"""Tables and runs are read as people have them, or are refused with the cause."""
