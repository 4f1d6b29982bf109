"""Where vehicles should go: marginal costs, and the search for better frequencies."""
