ENTRY(_start)

PHDRS {
  code PT_LOAD FLAGS(5);
  data PT_LOAD FLAGS(6);
}

SECTIONS {
  . = 0x80000000;
  .text : { *(.text*) *(.rodata*) *(.srodata*) } :code
  .data ALIGN(4) : { *(.data*) *(.sdata*) } :data
  .bss : { *(.sbss*) *(.bss*) } :data
  free_memory = ALIGN(4);
  /DISCARD/ : { *(.comment) *(.eh_frame) }
}
