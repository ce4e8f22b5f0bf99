"""Charts, one a module, each returning a Plotly figure."""
