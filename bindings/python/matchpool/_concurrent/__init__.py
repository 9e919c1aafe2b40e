"""The concurrent table."""
