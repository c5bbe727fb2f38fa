"""From values to levels, bands, sides and strata, counting every row that is left out."""
