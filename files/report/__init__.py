"""Reports: which parts there are, how they are put together, and the formats."""
