"""What the reports show, worked out from a plan once and shared by all of them."""
