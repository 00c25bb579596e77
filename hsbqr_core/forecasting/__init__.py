"""What did a model make of it?"""
