"""How print is misread."""
