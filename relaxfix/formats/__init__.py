"""Files in and out. Nothing here knows of solvers."""
