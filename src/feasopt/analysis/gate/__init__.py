"""What makes CI fail."""
