#ifndef SOFTWARE_LZW_H
#define SOFTWARE_LZW_H

#include <stdint.h>

/* Writes a .Z file at 12 bits, and gives its size. */
uint32_t software_compress(const uint8_t *input, uint32_t length, uint8_t *output);

#endif
