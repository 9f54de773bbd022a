"""Tables of nodes, members, supports and loads, from CSV files and workbooks."""
