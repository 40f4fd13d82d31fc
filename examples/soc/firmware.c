/* Compresses the host's file with the accelerator, restores it, and compresses it again in software. */
#include "console.h"
#include "lzw_driver.h"
#include "software_lzw.h"

static struct lzw_descriptor ring[1] __attribute__((aligned(LZW_DESCRIPTOR_BYTES)));

static void save(enum host_word file, uint32_t size) {
    for (uint32_t index = 0; index < size; index++) HOST[file] = PACKED[index];
}

/* The cycles from the driver's call to its return, or 0 if the job fails. */
static uint32_t timed(struct lzw_device *device, const struct lzw_job *job, struct lzw_result *result) {
    const uint32_t start = cycles_now(NULL);
    const enum lzw_error error = lzw_run(device, job, TIMEOUT_CYCLES, result);
    return error == LZW_OK && result->status == LZW_JOB_DONE ? cycles_now(NULL) - start : 0;
}

int main(void) {
    static const struct lzw_hooks hooks = {.now = cycles_now};
    const uint32_t size = HOST[0];
    struct lzw_device device;
    struct lzw_result packed, restored;
    if (lzw_probe(&device, &hooks, ACCELERATOR) != LZW_OK) return fail("no accelerator\n");
    if (lzw_set_up_ring(&device, ring, 0) != LZW_OK) return fail("no ring\n");
    print("                           bytes in  bytes out     cycles\n");

    const uint32_t capacity = (uint32_t)lzw_worst_case(&device, size);
    const struct lzw_job compress = {LZW_COMPRESS, INPUT, size, PACKED, capacity, 0};
    const uint32_t compress_cycles = timed(&device, &compress, &packed);
    if (compress_cycles == 0) return fail("compression failed\n");
    print_row("accelerator, compress    ", size, packed.written, compress_cycles);
    save(ACCELERATOR_FILE, packed.written);

    const struct lzw_job decompress = {LZW_DECOMPRESS, PACKED, packed.written, RESTORED, size, 0};
    const uint32_t decompress_cycles = timed(&device, &decompress, &restored);
    if (decompress_cycles == 0 || restored.written != size) return fail("decompression failed\n");
    print_row("accelerator, decompress  ", packed.written, size, decompress_cycles);
    if (restored.crc != packed.crc) return fail("the CRCs differ\n");
    for (uint32_t index = 0; index < size; index++) {
        if (RESTORED[index] != INPUT[index]) return fail("the restored file differs\n");
    }

    const uint32_t start = cycles_now(NULL), software_size = software_compress(INPUT, size, PACKED);
    const uint32_t software_cycles = cycles_now(NULL) - start;
    print_row("plain C, compress        ", size, software_size, software_cycles);
    save(SOFTWARE_FILE, software_size);
    print("the accelerator compresses ");
    print_number(software_cycles / compress_cycles, 1);
    print(" times as fast\n");
    return 0;
}
