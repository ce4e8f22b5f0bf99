"""Results for people: charts, tables of text and the report."""
