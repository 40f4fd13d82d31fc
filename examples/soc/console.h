/* What both programs print with. */
#ifndef CONSOLE_H
#define CONSOLE_H

#include "board.h"

#define TIMEOUT_CYCLES 50000000u

static uint32_t cycles_now(void *context) {
    uint32_t cycles;
    (void)context;
    __asm__ volatile("rdcycle %0" : "=r"(cycles));
    return cycles;
}

static void print(const char *text) {
    while (*text) HOST[CONSOLE] = (uint8_t)*text++;
}

static void print_number(uint32_t number, int width) {
    if (number >= 10) {
        print_number(number / 10, width - 1);
    } else {
        while (--width > 0) print(" ");
    }
    HOST[CONSOLE] = '0' + number % 10;
}

static void print_row(const char *name, uint32_t bytes_in, uint32_t bytes_out, uint32_t cycles) {
    print(name);
    print_number(bytes_in, 10);
    print_number(bytes_out, 11);
    print_number(cycles, 11);
    print("\n");
}

static int fail(const char *cause) {
    print(cause);
    return 1;
}

#endif
