"""Read and write files. Nothing here knows about students or marks."""
