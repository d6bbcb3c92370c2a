"""The yearly cohort-component projection: two sexes, open borders and changing rates."""
