"""Turn the authors' notebooks into the ones that a reader gets."""
