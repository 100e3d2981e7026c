"""Read the assignments, and lay each student's notebook against its own."""
