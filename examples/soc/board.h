/* The addresses of soc.sv. */
#ifndef BOARD_H
#define BOARD_H

#include <stdint.h>

/* The RAM, after the firmware and its stack. */
#define INPUT ((const uint8_t *)0x00100000)
#define RESTORED ((uint8_t *)0x00400000)
#define PACKED ((uint8_t *)0x00800000)
#define PACKED_BYTES 0x00800000u

#define ACCELERATOR ((void *)0x40000000)

/* Reading any of these words gives the input's size. Writing one adds a byte to a file, or ends the run. */
#define HOST ((volatile uint32_t *)0x80000000)
enum host_word { CONSOLE, ACCELERATOR_FILE, SOFTWARE_FILE, EXIT };

#endif
