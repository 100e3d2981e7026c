"""The bank of questions with fresh numbers, for the Practice page and for exams.

docs/developing/exercises.md, in the book's repository, says how to add one.
"""
