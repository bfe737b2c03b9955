defaults:
  tls:
    fingerprint: "" # error: is empty. Fill it in
