    .section .text.start
    .global start
start:
    li sp, 0x00100000
    call main
    li t0, 0x8000000c
    sw a0, 0(t0)
1:  j 1b
