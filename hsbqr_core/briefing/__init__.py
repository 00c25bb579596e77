"""The outlook as a document: one content, written as HTML, PowerPoint or Excel."""
