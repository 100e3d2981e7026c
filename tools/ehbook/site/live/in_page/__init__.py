"""What the worker runs for cells and for practice. Of the tools, it may import only `cells`."""
