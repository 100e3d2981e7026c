"""What the course's folder stores, and how it is kept safe."""
