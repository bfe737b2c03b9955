defaults:
  labels:
    target: x # error: the exporter sets this label itself. Choose another name.
