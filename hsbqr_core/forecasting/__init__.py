"""What was known at a date, and what did a model make of it?"""
