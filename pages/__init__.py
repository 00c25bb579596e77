"""One thin script per page. Each stands alone, because a deep link runs it without app.py."""
