/* Every released item of the driver and of the C library, with its type and its value. It must compile
 * unchanged. */
#include "lzw_driver.h"
#include "lzwcore.h"

#define IS(item, type) _Static_assert(_Generic((item), type: 1, default: 0), #item)
#define FIELD(record, name, type, offset) \
    IS(((record *)0)->name, type);        \
    _Static_assert(offsetof(record, name) == (offset), #name)

_Static_assert(LZW_OK == 0 && LZW_NO_DEVICE == 1 && LZW_BAD_ARGUMENT == 2 && LZW_BUSY == 3, "lzw_error");
_Static_assert(LZW_RING_FULL == 4 && LZW_PENDING == 5 && LZW_NO_JOB == 6 && LZW_HALTED == 7, "lzw_error");
_Static_assert(LZW_TIMED_OUT == 8 && LZW_STUCK == 9, "lzw_error");
_Static_assert(LZW_COMPRESS == 0 && LZW_DECOMPRESS == 1, "lzw_operation");
_Static_assert(sizeof(struct lzw_descriptor) == 64, "lzw_descriptor");

typedef struct lzw_device *device;
IS(lzw_probe, enum lzw_error (*)(device, const struct lzw_hooks *, void *));
IS(lzw_set_up_ring, enum lzw_error (*)(device, struct lzw_descriptor *, unsigned));
IS(lzw_submit, enum lzw_error (*)(device, const struct lzw_job *));
IS(lzw_poll, enum lzw_error (*)(device, struct lzw_result *));
IS(lzw_enable_irq, void (*)(device, int));
IS(lzw_acknowledge, enum lzw_error (*)(device));
IS(lzw_abort, void (*)(device));
IS(lzw_run, enum lzw_error (*)(device, const struct lzw_job *, uint32_t, struct lzw_result *));
IS(lzw_worst_case, uint64_t (*)(const struct lzw_device *, uint32_t));
IS(((device)0)->features, uint32_t);

/* A program may fill these field by field, so a further field would hold anything. */
FIELD(struct lzw_hooks, read, uint32_t (*)(void *, uint32_t), 0);
FIELD(struct lzw_hooks, write, void (*)(void *, uint32_t, uint32_t), 8);
FIELD(struct lzw_hooks, barrier, void (*)(void *), 16);
FIELD(struct lzw_hooks, flush, void (*)(void *, const void *, size_t), 24);
FIELD(struct lzw_hooks, invalidate, void (*)(void *, void *, size_t), 32);
FIELD(struct lzw_hooks, bus_address, uint64_t (*)(void *, const void *), 40);
FIELD(struct lzw_hooks, now, uint32_t (*)(void *), 48);
const struct lzw_hooks every_hook = {0, 0, 0, 0, 0, 0, 0};
FIELD(struct lzw_job, operation, enum lzw_operation, 0);
FIELD(struct lzw_job, source, const void *, 8);
FIELD(struct lzw_job, length, uint32_t, 16);
FIELD(struct lzw_job, destination, void *, 24);
FIELD(struct lzw_job, capacity, uint32_t, 32);
FIELD(struct lzw_job, literal_bits, uint8_t, 36);
const struct lzw_job whole_job = {LZW_COMPRESS, 0, 0, 0, 0, 0};

FIELD(struct lzw_result, status, uint32_t, 0);
FIELD(struct lzw_result, written, uint32_t, 4);
FIELD(struct lzw_result, crc, uint32_t, 8);
FIELD(struct lzw_result, cycles, uint32_t, 12);
FIELD(struct lzw_result, failed_address, uint64_t, 16);
FIELD(struct lzw_result, destination, void *, 24);

_Static_assert(LZWCORE_OK == 0 && LZWCORE_BAD_ARGUMENT == 1 && LZWCORE_BAD_DATA == 2, "lzwcore_status");
_Static_assert(LZWCORE_SHORT_BUFFER == 3 && LZWCORE_INTERNAL == 4, "lzwcore_status");

typedef lzwcore_status (*conversion)(const char *, const uint8_t *, size_t, uint8_t *, size_t, size_t *);
IS(lzwcore_message, const char *(*)(void));
IS(lzwcore_compress, conversion);
IS(lzwcore_decompress, conversion);
IS(lzwcore_core_new, lzwcore_status (*)(const char *, lzwcore_core **));
IS(lzwcore_core_free, void (*)(lzwcore_core *));
IS(lzwcore_core_port_count, size_t (*)(const lzwcore_core *));
IS(lzwcore_core_port, lzwcore_status (*)(const lzwcore_core *, size_t, lzwcore_port *));
IS(lzwcore_core_find, lzwcore_status (*)(const lzwcore_core *, const char *, size_t *));
IS(lzwcore_core_set, lzwcore_status (*)(lzwcore_core *, size_t, uint64_t, uint64_t));
IS(lzwcore_core_step, lzwcore_status (*)(lzwcore_core *));
IS(lzwcore_core_get, lzwcore_status (*)(const lzwcore_core *, size_t, uint64_t *, uint64_t *));
IS(lzwcore_core_run, lzwcore_status (*)(const lzwcore_core *, const uint8_t *, size_t, uint8_t *, size_t,
                                        size_t *, lzwcore_figures *));
IS(lzwcore_core_verilog, lzwcore_status (*)(const lzwcore_core *, const char *, char *, size_t, size_t *));

/* The shared library fills these in the caller's memory, so they cannot grow. */
_Static_assert(sizeof(lzwcore_port) == 24 && sizeof(lzwcore_figures) == 72, "sizes");
FIELD(lzwcore_port, name, const char *, 0);
FIELD(lzwcore_port, width, uint32_t, 8);
FIELD(lzwcore_port, is_input, bool, 12);
FIELD(lzwcore_port, valid, int32_t, 16);
FIELD(lzwcore_figures, input_bytes, uint64_t, 0);
FIELD(lzwcore_figures, output_bytes, uint64_t, 8);
FIELD(lzwcore_figures, cycles, uint64_t, 16);
FIELD(lzwcore_figures, codes, uint64_t, 24);
FIELD(lzwcore_figures, clears, uint64_t, 32);
FIELD(lzwcore_figures, dropped_entries, uint64_t, 40);
FIELD(lzwcore_figures, input_stalls, uint64_t, 48);
FIELD(lzwcore_figures, output_stalls, uint64_t, 56);
FIELD(lzwcore_figures, dictionary_stalls, uint64_t, 64);
