/* Runs the driver on VexRiscv, with its data cache and its interrupt. */
#include "lzw_driver.h"
#include "mem.h"
#include "soc.h"

#define HOST (*(volatile uint32_t *)HOST_BASE)
#define CHECK(condition) \
    if (!(condition)) return __LINE__
enum { SIZE = 5001, EXIT = 0x100 };

__asm__(".section .text.start\n li sp, 0x10020000\n call begin\n .text");

static struct lzw_descriptor ring[2] __attribute__((aligned(LZW_DESCRIPTOR_BYTES)));
static uint8_t plain[SIZE + 1], packed[2 * SIZE], restored[SIZE + 3];
static struct lzw_device device;
static volatile uint32_t interrupts;

/* This cache writes through, and can only be emptied as a whole. */
static void invalidate(void *context, void *start, size_t size) {
    (void)context, (void)start, (void)size;
    __asm__ volatile(".word 0x500f" ::: "memory");
}

__attribute__((interrupt, aligned(4))) static void on_interrupt(void) {
    lzw_acknowledge(&device);
    interrupts++;
}

static int run(void) {
    static const struct lzw_hooks hooks = {.invalidate = invalidate};
    struct lzw_result result;
    for (uint32_t index = 0; index < SIZE; index++) plain[1 + index] = (uint8_t)('a' + index * index / 7 % 11);
    CHECK(lzw_probe(&device, &hooks, (void *)LZW_BASE) == LZW_OK);
    CHECK(lzw_set_up_ring(&device, ring, 1) == LZW_OK);

    /* The three faults of a plain DMA: a short buffer, no bytes, and an odd address. */
    struct lzw_job job = {LZW_COMPRESS, plain + 1, SIZE, packed + 3, 50, 0};
    CHECK(lzw_run(&device, &job, 100000, &result) == LZW_OK && result.status == LZW_JOB_FULL);
    job.length = 0;
    CHECK(lzw_run(&device, &job, 100000, &result) == LZW_OK && result.written == 3);
    job.length = SIZE, job.capacity = sizeof packed - 3;
    CHECK(lzw_run(&device, &job, 100000, &result) == LZW_OK && result.status == LZW_JOB_DONE);
    for (uint32_t index = 0; index < result.written; index++) HOST = packed[3 + index];

    /* Reading the destination first leaves stale lines in the cache. */
    for (uint32_t index = 0; index < SIZE; index++) CHECK(((volatile uint8_t *)restored)[2 + index] == 0);
    const struct lzw_job back = {LZW_DECOMPRESS, packed + 3, result.written, restored + 2, SIZE, 0};
    interrupts = 0;
    lzw_enable_irq(&device, 1);
    CHECK(lzw_submit(&device, &back) == LZW_OK);
    __asm__ volatile("csrw mtvec, %0; csrw 0xbc0, %1; csrs mie, %2; csrsi mstatus, 8" ::"r"(on_interrupt),
                     "r"(1 << LZW_INTERRUPT), "r"(1 << 11));
    while (interrupts == 0) continue;
    CHECK(lzw_poll(&device, &result) == LZW_OK && result.status == LZW_JOB_DONE && interrupts == 1);
    for (uint32_t index = 0; index < SIZE; index++) CHECK(restored[2 + index] == plain[1 + index]);
    return 0;
}

void begin(void) {
    HOST = EXIT + (uint32_t)run();
}
