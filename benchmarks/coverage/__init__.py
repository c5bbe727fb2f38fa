"""How often the intervals that people are shown hold the truth, and how often the verdict errs, by seeded simulation.

A family of settings is a module with a `TITLE` and `JOBS`, listed in `__main__`. It prints one table.
"""
