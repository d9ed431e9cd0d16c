"""The book: helpers for its chapters, and the machinery that builds it."""
