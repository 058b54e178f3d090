rondo_part(debugger PUBLIC rondo_snapshot m)
