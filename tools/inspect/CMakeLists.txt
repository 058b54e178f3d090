rondo_part(inspect PUBLIC rondo_sim rondo_asm rondo_firmware)
