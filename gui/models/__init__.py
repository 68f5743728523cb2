"""Choosing models: several to compare, or one; and composing new ones."""
