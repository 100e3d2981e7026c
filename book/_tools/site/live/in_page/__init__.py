"""What the worker runs for cells and for practice. It may import ehlib, but no other tool."""
