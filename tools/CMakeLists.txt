foreach(folder IN ITEMS compiler/linear compiler/common-lisp compiler/postscript compiler/c load inspect snapshot
        measure debugger/core debugger/terminal debugger/dap repl cli panel librondo package studies/speed studies/silicon
        studies/risc)
  add_subdirectory(${folder})
endforeach()
