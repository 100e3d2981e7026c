"""A reader's answers, kept in files beside the notebook. docs/exercises.md gives the format."""
