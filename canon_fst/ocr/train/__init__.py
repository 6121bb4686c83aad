"""Learning from corrected lines: `training` counts an engine's confusions and a collection's words."""
