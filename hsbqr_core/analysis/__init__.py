"""Why is the risk where it is, and what if conditions were different?"""
