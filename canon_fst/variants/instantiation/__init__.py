"""Lemma instantiation."""
