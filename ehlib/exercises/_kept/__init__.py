"""A reader's answers, kept in files beside the notebook.

docs/developing/exercises.md gives the format.
"""
