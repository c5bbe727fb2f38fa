"""Counting rows where they are kept: in a large file, a database or Spark."""
