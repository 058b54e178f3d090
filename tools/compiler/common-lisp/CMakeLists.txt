rondo_part(common_lisp PUBLIC rondo_syntax PRIVATE rondo_firmware)
