/* The firmware has no data with an initial value, and reads none before it has written it. */
INCLUDE generated/regions.ld
ENTRY(start)
SECTIONS {
    .text : { *(.text.start) *(.text*) *(.rodata*) } > rom
    .bss : { *(.bss*) } > sram
    .sdram (NOLOAD) : { *(.sdram) } > main_ram
    stack_top = ORIGIN(sram) + LENGTH(sram);
}
