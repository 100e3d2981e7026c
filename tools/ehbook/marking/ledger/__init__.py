"""Every change to the gradebook: new results, and what the lecturer enters."""
