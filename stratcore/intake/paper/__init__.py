"""Counting the further tables of a paper from the same file as an analysis."""
