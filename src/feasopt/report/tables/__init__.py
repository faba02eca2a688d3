"""The tables. Each module declares its own, beside the functions that build them."""
