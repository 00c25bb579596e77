"""What was known at a date?"""
