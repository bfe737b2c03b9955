auths:
  dell:
    method: sesion # error: Did you mean "session"?
