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
    /* The CPU does not yet see what the device has written. */
    int is_memory_late;
    /* Unless it is 0, the device is reset just before that register access. */
    int accesses_until_reset;
    /* Doorbells that no barrier separated from a flush. */
    int unordered_doorbells;
};

extern struct board board;
extern const struct lzw_hooks board_hooks;

/* Resets the device and its bus. */
void board_reset(void);

/* Lets cycles pass, and gives irq. */
int board_wait(uint32_t cycles);

#ifdef __cplusplus
}
#endif
