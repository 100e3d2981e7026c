"""The commands of run.py that build, show and check the book. Each is one module."""
