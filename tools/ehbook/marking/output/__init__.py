"""What is made from the gradebook: feedback, the report, the uploads and the summary."""
