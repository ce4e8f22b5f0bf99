"""The controls, editors and charts that several pages share."""
