"""Help in choosing what to stratify on: causal diagrams and screening."""
