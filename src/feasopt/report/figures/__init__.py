"""The figures. Each module declares its own, beside the functions that draw them."""
