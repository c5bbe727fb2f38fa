"""Counting rows where they are kept: in a file, a database or Spark."""
