"""The marker, behind ``python run.py grade`` and ``python run.py mark``.

grade.py takes a download through the stages, each of which is a package here. course.py is how
another program reads and changes the marks. docs/developing/marker.md is the guide.
"""
