add_subdirectory(base)
add_subdirectory(syntax)
rondo_part(asm PUBLIC rondo_syntax)
add_subdirectory(link)
