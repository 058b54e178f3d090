/* `.text` is the program and its runtime alone, so that its size is theirs. */
ENTRY(_start)
SECTIONS {
    . = 0x10000;
    .library : { *lib*.a:*(.text*) }
    .text : ALIGN(64) { *(.text.unlikely*) *(.text*) }
    .data : ALIGN(0x1000) {
        *(.rodata*) *(.data*) *(.tdata* .tbss*)
        __global_pointer$ = . + 0x800;
        *(.srodata*) *(.sdata*) *(.sbss*)
    }
    .bss : ALIGN(64) {
        *(.bss*) *(COMMON)
        __heap_start = .;
        . += 0x4000000;
        __heap_end = .;
    }
}
