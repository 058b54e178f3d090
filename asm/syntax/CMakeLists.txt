rondo_part(syntax PUBLIC rondo_base rondo_isa m)
