"""The generators, in the book's order. Each works its solution by hand, never by the solver."""
