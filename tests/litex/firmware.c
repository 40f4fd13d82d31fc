/* Runs the driver in a LiteX SoC: on VexRiscv with its interrupt, or by polling on PicoRV32 or the
 * big-endian mor1kx. */
#include "lzw_driver.h"
#include "mem.h"
#include "soc.h"

#define HOST (*(volatile uint32_t *)HOST_BASE)
#define CHECK(condition) \
    if (!(condition)) return __LINE__
enum { SIZE = 2001, EXIT = 0x100, TIMEOUT = 100000, UNMAPPED = 0x30000000 };

static struct lzw_descriptor ring[2] __attribute__((aligned(LZW_DESCRIPTOR_BYTES)));
static uint8_t plain[SIZE + 1], packed[2 * SIZE], restored[SIZE + 3];
static struct lzw_device device;
static struct lzw_result result;

#ifdef CONFIG_CPU_TYPE_VEXRISCV
#define LZW_VEXRISCV
#endif
#include "lzw_hooks.h"

static const struct lzw_hooks hooks = {LZW_CACHE_HOOKS};

#ifdef __riscv
__asm__(".section .text.start\n la sp, stack_top\n call begin\n .text");
#else
__asm__(".section .text.start\n l.movhi r0, 0\n l.movhi r1, hi(stack_top)\n l.ori r1, r1, lo(stack_top)\n"
        "l.j begin\n l.nop\n .text");
#endif

#ifdef CONFIG_CPU_TYPE_VEXRISCV
static volatile uint32_t interrupts;

__attribute__((interrupt, aligned(4))) static void on_interrupt(void) {
    lzw_acknowledge(&device);
    interrupts++;
}

static int completes(const struct lzw_job *job) {
    lzw_enable_irq(&device, 1);
    if (lzw_submit(&device, job) != LZW_OK) return 0;
    __asm__ volatile("csrw mtvec, %0; csrw 0xbc0, %1; csrs mie, %2; csrsi mstatus, 8" ::"r"(on_interrupt),
                     "r"(1 << LZW_INTERRUPT), "r"(1 << 11));
    while (interrupts == 0) continue;
    return lzw_poll(&device, &result) == LZW_OK && interrupts == 1;
}
#else
static int completes(const struct lzw_job *job) { return lzw_run(&device, job, TIMEOUT, &result) == LZW_OK; }
#endif

static uint32_t compress(uintptr_t source, uint32_t length, uintptr_t destination, uint32_t capacity) {
    const struct lzw_job job = {LZW_COMPRESS, (const void *)source, length, (void *)destination, capacity, 0};
    return lzw_run(&device, &job, TIMEOUT, &result) == LZW_OK ? result.status : 0;
}

static int run(void) {
    const uintptr_t source = (uintptr_t)plain + 1, destination = (uintptr_t)packed + 3;
    for (uint32_t index = 0; index < SIZE; index++) plain[1 + index] = (uint8_t)('a' + index * index / 7 % 11);
    CHECK(lzw_probe(&device, &hooks, (void *)LZW_BASE) == LZW_OK);
    CHECK(lzw_set_up_ring(&device, ring, 1) == LZW_OK);

#ifdef CHECKS_MAP
    CHECK(compress(UNMAPPED, 300, destination, 999) == LZW_JOB_READ_ERROR && result.failed_address == UNMAPPED);
    CHECK(compress(source, 300, UNMAPPED, 999) == LZW_JOB_WRITE_ERROR);
    CHECK(compress(source, 300, ROM_BASE + 64, 999) == LZW_JOB_WRITE_ERROR);
    CHECK(compress(SRAM_BASE + SRAM_SIZE - 20, 20, destination, 999) == LZW_JOB_DONE);
    CHECK(compress(SRAM_BASE + SRAM_SIZE - 20, 21, destination, 999) == LZW_JOB_READ_ERROR);
#endif
#ifdef PASSES_ERRORS
    CHECK(compress(FAULTY_BASE, 300, destination, 999) == LZW_JOB_READ_ERROR);
    CHECK(compress(source, 300, FAULTY_BASE + 1, 999) == LZW_JOB_WRITE_ERROR);
#endif
#ifdef SILENT_BASE
    CHECK(compress(SILENT_BASE, 300, destination, 999) == LZW_JOB_READ_ERROR);
#endif

    /* The three faults of a plain DMA: a short buffer, no bytes, and an odd address. */
    CHECK(compress(source, SIZE, destination, 50) == LZW_JOB_FULL && packed[2] == 0 && packed[3 + 50] == 0);
    CHECK(compress(source, 0, destination, 50) == LZW_JOB_DONE && result.written == 3);
    CHECK(compress(source, SIZE, destination, sizeof packed - 3) == LZW_JOB_DONE);
    const uint32_t crc = result.crc;
    /* With SDRAM, this job's descriptor and source are there, and its destination is not. */
    uint8_t on_stack[99];
    const uint32_t written = result.written;
    CHECK(compress(source, SIZE, (uintptr_t)on_stack, sizeof on_stack) == LZW_JOB_FULL);
    for (uint32_t index = 0; index < sizeof on_stack; index++) CHECK(on_stack[index] == packed[3 + index]);
    for (uint32_t index = 0; index < written; index++) HOST = packed[3 + index];

    /* Reading the destination first leaves stale lines in the cache. */
    for (uint32_t index = 0; index < SIZE; index++) CHECK(((volatile uint8_t *)restored)[2 + index] == 0);
    const struct lzw_job back = {LZW_DECOMPRESS, packed + 3, written, restored + 2, SIZE, 0};
    CHECK(completes(&back) && result.status == LZW_JOB_DONE && result.crc == crc);
    for (uint32_t index = 0; index < SIZE; index++) CHECK(restored[2 + index] == plain[1 + index]);
    return 0;
}

void begin(void) {
    HOST = EXIT + (uint32_t)run();
}
