"""Where a feed's stops lie, and what follows from that: stations, distances and sides."""
