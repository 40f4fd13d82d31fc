/* Zeroed data is part of the image, so nothing has to clear it. */
ENTRY(start)
SECTIONS {
    . = 0;
    .text : { *(.text.start) *(.text*) *(.*rodata*) *(.*data*) *(.*bss*) }
}
