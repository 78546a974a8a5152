"""What-if work: planning again, comparing plans, sweeping scenarios and saving a unit."""
