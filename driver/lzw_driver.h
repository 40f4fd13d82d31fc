/* The driver of the lzwcore accelerator: freestanding C99, with no allocation.
 * SPDX-License-Identifier: MIT OR Apache-2.0
 *
 * It takes no lock. Calls on one device must not overlap, so mask its interrupt round the others.
 * The device reaches all memory that the bus lets it: jobs must come from trusted code. */
#ifndef LZW_DRIVER_H
#define LZW_DRIVER_H

#include <stddef.h>
#include <stdint.h>

#include "lzw_registers.h"

#ifdef __cplusplus
extern "C" {
#endif

enum lzw_error {
    LZW_OK,
    LZW_NO_DEVICE,    /* ID is not the accelerator's */
    LZW_BAD_ARGUMENT, /* a null pointer, or a ring that is absent, misaligned or out of reach */
    LZW_BUSY,         /* earlier jobs are under way, or their results have not been taken */
    LZW_RING_FULL,    /* take a result first */
    LZW_PENDING,      /* the oldest job is not over */
    LZW_NO_JOB,       /* every result has been taken */
    LZW_HALTED,       /* the device cannot reach the ring, or it was reset; set a ring up again */
    LZW_TIMED_OUT,    /* the job was aborted, and its buffers are free */
    LZW_STUCK         /* an abort timed out, so the device may still use the buffers; reset it */
};

/* What the driver needs of the system. Any hook may be null. Each gets the context given to lzw_probe. */
struct lzw_hooks {
    /* Reads and writes a register. Without these two, the context is the address of the registers. */
    uint32_t (*read)(void *context, uint32_t offset);
    void (*write)(void *context, uint32_t offset, uint32_t value);
    /* Orders all accesses to memory and to the registers before it against all after it. */
    void (*barrier)(void *context);
    /* Writes back what the CPU has cached of a range. */
    void (*flush)(void *context, const void *start, size_t size);
    /* Makes the CPU's next reads of a range come from memory. */
    void (*invalidate)(void *context, void *start, size_t size);
    /* The address at which the device sees a pointer. Without this hook, it is the CPU's own. */
    uint64_t (*bus_address)(void *context, const void *pointer);
    /* A wrapping clock for time-outs. Without it, each poll is one tick. */
    uint32_t (*now)(void *context);
};

/* A ring is an array of these, aligned to LZW_DESCRIPTOR_BYTES. */
struct lzw_descriptor {
    uint8_t bytes[LZW_DESCRIPTOR_BYTES];
};

/* A device. Only the driver may touch its members, but features holds the FEATURES register for all to read. */
struct lzw_device {
    struct lzw_hooks hooks;
    void *context;
    struct lzw_descriptor *ring;
    uint32_t features, control, ring_size, submitted, taken;
};

enum lzw_operation { LZW_COMPRESS, LZW_DECOMPRESS };

struct lzw_job {
    enum lzw_operation operation;
    const void *source;
    uint32_t length;
    void *destination;
    uint32_t capacity;
    uint8_t literal_bits; /* for gif 2 to 8, else 0 */
};

/* How TIFF's predictor 2 sees a job's uncompressed side, which starts with a row. */
struct lzw_geometry {
    uint32_t row_bytes;   /* below 2^24, and a multiple of sample_bytes; 0 turns the predictor off */
    uint8_t pixel_bytes;  /* 1 to 8, and a multiple of sample_bytes */
    uint8_t sample_bytes; /* 1, 2 or 4 */
    uint8_t big_endian;
};

struct lzw_result {
    uint32_t status; /* an LZW_JOB_ value */
    uint32_t written, crc, cycles;
    uint64_t failed_address;
    void *destination; /* the job's destination */
};

/* Checks that the device is there. It changes nothing in it. */
enum lzw_error lzw_probe(struct lzw_device *device, const struct lzw_hooks *hooks, void *context);

/* Starts the device on a ring of 2^order descriptors. This also recovers from a halt or a reset, and
 * gives up the jobs that have no result. While the device is busy, it changes nothing. */
enum lzw_error lzw_set_up_ring(struct lzw_device *device, struct lzw_descriptor *ring, unsigned order);

/* Adds a job. Its buffers belong to the device until its result has been taken. */
enum lzw_error lzw_submit(struct lzw_device *device, const struct lzw_job *job);

/* Whether jobs may have a geometry. */
int lzw_has_predictor(const struct lzw_device *device);

/* Adds a job with a geometry, which may be null. One whose geometry is invalid gets LZW_JOB_BAD_DESCRIPTOR, as
 * does any on a device without a predictor. */
enum lzw_error lzw_submit_image(struct lzw_device *device, const struct lzw_job *job,
                                const struct lzw_geometry *geometry);

/* Takes the result of the oldest job, without waiting. LZW_OK means that there is one, of any status. */
enum lzw_error lzw_poll(struct lzw_device *device, struct lzw_result *result);

/* Polls for up to timeout ticks. After LZW_PENDING the job is still under way. */
enum lzw_error lzw_wait(struct lzw_device *device, uint32_t timeout, struct lzw_result *result);

void lzw_enable_irq(struct lzw_device *device, int is_enabled);

/* For the interrupt handler: lowers irq for all results so far, which lzw_poll then gives. After a
 * halt it disables the interrupt, and returns LZW_HALTED. */
enum lzw_error lzw_acknowledge(struct lzw_device *device);

/* Ends every job submitted so far as soon as it can. Each still gets its result. */
void lzw_abort(struct lzw_device *device);

/* Aborts every job, waits up to timeout ticks for the device to fall idle, and disables its interrupt.
 * After LZW_OK the ring and all buffers are free, results not yet taken are gone, and only
 * lzw_set_up_ring starts the device again. Otherwise it returns LZW_STUCK. */
enum lzw_error lzw_stop(struct lzw_device *device, uint32_t timeout);

/* Runs one job to its end, on a device that has no other. After timeout ticks it aborts the job, and
 * waits as long again. */
enum lzw_error lzw_run(struct lzw_device *device, const struct lzw_job *job, uint32_t timeout,
                       struct lzw_result *result);

/* A capacity with which this device can compress any length bytes. It can exceed UINT32_MAX, the
 * largest capacity of a job, so compare it with the buffer's size and do not assign it. */
uint64_t lzw_worst_case(const struct lzw_device *device, uint32_t length);

#ifdef __cplusplus
}
#endif

#endif
