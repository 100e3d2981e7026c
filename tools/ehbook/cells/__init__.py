"""How a cell of code is run. The page and the marker both use this, so that they agree.

It runs in the page's Python too, so it imports only the standard library and IPython's reader of
lines that start with % or !.
"""
