defaults:
  max_documents: many # error: must be a whole number.
