"""The schema of each stored format, and the conversion between the newest and today's types."""
