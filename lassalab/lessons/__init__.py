"""Guided lessons. Their words are data in the lessons folder; their answers come from the engine."""
