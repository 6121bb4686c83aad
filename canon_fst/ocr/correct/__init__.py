"""Correction in context."""
