"""What runs inside a notebook's two processes: the student's, and the one that holds our checks."""
