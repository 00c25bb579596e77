"""Any economy by name, from the World Bank's Global Economic Monitor and the BIS."""
