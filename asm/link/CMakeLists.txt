rondo_part(link PUBLIC rondo_asm)
