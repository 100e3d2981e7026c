"""Who the students are, and whose each file is."""
