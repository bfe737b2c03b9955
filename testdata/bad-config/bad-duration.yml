defaults:
  interval: 5 minutes # error: Write it like 200ms, 30s, 5m or 1h.
