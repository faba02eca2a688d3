"""Our own runs alone: gathering them, summing them up and comparing them."""
