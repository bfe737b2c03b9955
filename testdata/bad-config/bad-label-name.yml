defaults:
  labels:
    data-center: x # error: must be a label name: letters, digits and _
