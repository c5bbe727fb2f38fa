"""The wording of an analysis whose exposure or outcome has several levels."""
