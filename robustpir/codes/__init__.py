"""Codes that the paper does not use, and codes by name."""
