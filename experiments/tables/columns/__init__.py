"""Each column's role, and its values."""
