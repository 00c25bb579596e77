"""What can be said: sections, tables and charts as plain data, and a renderer for each kind of output."""
