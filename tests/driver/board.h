/* A Verilated accelerator for the driver's test. The CPU's view of memory is `cached`; the device has
 * a copy of its own, and only the cache hooks move bytes between the two. */
#include "lzw_driver.h"

#ifdef __cplusplus
extern "C" {
#endif

#define BOARD_BYTES (1 << 20)
#define BOARD_BASE 0x5ffff0000u

struct board {
    uint8_t cached[BOARD_BYTES];
    /* Reads and writes of this word fail. */
    const void *broken;
    int is_memory_stalled;
    /* Doorbells that no barrier separated from a flush. */
    int unordered_doorbells;
};

extern struct board board;
extern const struct lzw_hooks board_hooks;

/* Lets cycles pass, and gives irq. */
int board_wait(uint32_t cycles);

#ifdef __cplusplus
}
#endif
