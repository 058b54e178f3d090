rondo_part(base)
