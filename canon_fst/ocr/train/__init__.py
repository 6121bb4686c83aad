"""Learning from corrected lines."""
