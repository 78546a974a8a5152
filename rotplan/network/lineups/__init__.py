"""The order of units: how groups can stand, which of those ways some rule can see, and hyperarcs for each."""
