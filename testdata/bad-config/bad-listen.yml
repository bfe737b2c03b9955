max_discoveries: 8
listen: localhost # error: Write it like :9105
