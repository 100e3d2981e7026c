"""Hand out and mark the coursework: ``python -m ehbook.marking --help``.

`grade` takes a download through the stages, each of which is a package here. `course` is how
another program reads and changes the marks. docs/marker.md has the flow of data and the words.
"""
