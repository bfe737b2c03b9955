defaults:
  tls:
    ca_file: bad-listen.yml # error: holds no certificate in PEM form
