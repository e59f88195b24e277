"""Reading users' files into typed rows."""
