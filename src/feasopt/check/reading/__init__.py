"""Tables and runs as people have them, turned into numbers or refused with the cause."""
