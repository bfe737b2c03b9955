defaults:
  tls:
    fingerprint: "AB:CD" # error: 32 pairs of hexadecimal digits
