defaults:
  tls: { mode: insecure, ca_file: ca.pem } # error: cannot go with ca_file or fingerprint. Remove one.
