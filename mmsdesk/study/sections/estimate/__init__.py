"""What the user has told the Estimate page, and the schedule that follows from it."""
