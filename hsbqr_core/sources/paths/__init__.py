"""Reading a forecast or a scenario: dated figures with their series, economy and convention."""
