"""The tables that a paper prints, with their sentences for the results and the methods."""
