rondo_part(compiler PUBLIC rondo_asm PRIVATE rondo_firmware)
