"""What runs a search in compiled code: its state, its random numbers and its calls to a problem."""
