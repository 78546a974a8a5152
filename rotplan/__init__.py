"""Railway rolling-stock rotation planning."""
