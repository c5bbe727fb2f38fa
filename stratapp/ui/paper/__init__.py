"""The tables for a paper: choosing them, showing them and taking them away."""
