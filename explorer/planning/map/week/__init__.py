"""What the Map adds for a project with a week: a route in every period, and its day and year."""
