/* SPDX-License-Identifier: MIT OR Apache-2.0 */
#include "lzw_driver.h"

#define FEATURE(device, name) \
    (((device)->features & LZW_FEATURES_##name) >> LZW_FEATURES_##name##_SHIFT)
#define PUT(descriptor, name, value) put(descriptor, LZW_AT_##name, LZW_SIZE_##name, value)
#define GET(descriptor, name) get(descriptor, LZW_AT_##name, LZW_SIZE_##name)

/* The device never writes a descriptor's last bytes, so the CPU's own pointer waits there. */
#define LZW_AT_POINTER (LZW_AT_FAILED_ADDRESS + LZW_SIZE_FAILED_ADDRESS)
#define LZW_SIZE_POINTER (LZW_DESCRIPTOR_BYTES - LZW_AT_POINTER)

#define BIG_ENDIAN_SAMPLES 0x80u

static void put(struct lzw_descriptor *descriptor, unsigned at, unsigned size, uint64_t value) {
    volatile uint8_t *byte = descriptor->bytes + at;
    for (; size > 0; size--, value >>= 8) *byte++ = (uint8_t)value;
}

static uint64_t get(const struct lzw_descriptor *descriptor, unsigned at, unsigned size) {
    const volatile uint8_t *bytes = descriptor->bytes + at;
    uint64_t value = 0;
    while (size > 0) value = value << 8 | bytes[--size];
    return value;
}

static uint32_t read_register(const struct lzw_device *device, uint32_t offset) {
    if (device->hooks.read) return device->hooks.read(device->context, offset);
    return ((volatile uint32_t *)device->context)[offset / 4];
}

static void write_register(const struct lzw_device *device, uint32_t offset, uint32_t value) {
    if (device->hooks.write) {
        device->hooks.write(device->context, offset, value);
    } else {
        ((volatile uint32_t *)device->context)[offset / 4] = value;
    }
}

static void barrier(const struct lzw_device *device) {
    if (device->hooks.barrier) device->hooks.barrier(device->context);
#ifdef __GNUC__
    /* Even a CPU that needs no barrier needs the compiler to keep the order. */
    __asm__ __volatile__("" ::: "memory");
#endif
}

static void flush(const struct lzw_device *device, const void *start, size_t size) {
    if (device->hooks.flush && size > 0) device->hooks.flush(device->context, start, size);
}

static void invalidate(const struct lzw_device *device, void *start, size_t size) {
    if (device->hooks.invalidate && size > 0) device->hooks.invalidate(device->context, start, size);
}

/* An empty buffer may be null. */
static uint64_t bus_address(const struct lzw_device *device, const void *pointer) {
    if (pointer && device->hooks.bus_address) return device->hooks.bus_address(device->context, pointer);
    return (uintptr_t)pointer;
}

static struct lzw_descriptor *descriptor_of(const struct lzw_device *device, uint32_t job) {
    return &device->ring[job & (device->ring_size - 1)];
}

static int is_halted(const struct lzw_device *device) {
    return (read_register(device, LZW_REG_STATUS) & LZW_STATUS_HALTED) != 0;
}

static int is_busy(const struct lzw_device *device) {
    return (read_register(device, LZW_REG_STATUS) & LZW_STATUS_BUSY) != 0;
}

/* Whether a reset has cleared the registers since the ring was set up. RUN must then stay clear, or
 * the device would take address 0 for its ring. */
static int was_reset(const struct lzw_device *device) {
    if (!device->ring) return 0;
    if (read_register(device, LZW_REG_SUBMITTED) != device->submitted) return 1;
    if (read_register(device, LZW_REG_CONTROL) & LZW_CONTROL_RUN) return 0;
    return !read_register(device, LZW_REG_RING_BASE_LOW) && !read_register(device, LZW_REG_RING_BASE_HIGH) &&
           !read_register(device, LZW_REG_RING_ORDER);
}

/* Ends a halt, and takes back the jobs that have no result. The device must not be busy. */
static void give_up_jobs(struct lzw_device *device) {
    write_register(device, LZW_REG_CONTROL, 0);
    /* The counters go on from where they are, since only a reset zeroes COMPLETED. */
    device->submitted = device->taken = read_register(device, LZW_REG_COMPLETED);
    write_register(device, LZW_REG_SUBMITTED, device->submitted);
    write_register(device, LZW_REG_ACKNOWLEDGED, device->submitted);
}

struct timer {
    uint32_t before, left;
};

static void start_timer(const struct lzw_device *device, struct timer *timer, uint32_t timeout) {
    timer->before = device->hooks.now ? device->hooks.now(device->context) : 0;
    timer->left = timeout;
}

static int has_expired(const struct lzw_device *device, struct timer *timer) {
    const uint32_t now = device->hooks.now ? device->hooks.now(device->context) : timer->before + 1;
    if (now - timer->before >= timer->left) return 1;
    timer->left -= now - timer->before;
    timer->before = now;
    return 0;
}

enum lzw_error lzw_probe(struct lzw_device *device, const struct lzw_hooks *hooks, void *context) {
    if (!device || (!context && !(hooks && hooks->read && hooks->write))) return LZW_BAD_ARGUMENT;
    /* One at a time, since a compiler may copy a whole struct with memcpy. */
    device->hooks.read = hooks ? hooks->read : NULL;
    device->hooks.write = hooks ? hooks->write : NULL;
    device->hooks.barrier = hooks ? hooks->barrier : NULL;
    device->hooks.flush = hooks ? hooks->flush : NULL;
    device->hooks.invalidate = hooks ? hooks->invalidate : NULL;
    device->hooks.bus_address = hooks ? hooks->bus_address : NULL;
    device->hooks.now = hooks ? hooks->now : NULL;
    device->context = context;
    device->ring = NULL;
    device->features = device->control = device->ring_size = device->submitted = device->taken = 0;
    if (read_register(device, LZW_REG_ID) != LZW_IDENTITY) return LZW_NO_DEVICE;
    device->features = read_register(device, LZW_REG_FEATURES);
    return LZW_OK;
}

static int is_in_reach(const struct lzw_device *device, uint64_t start, uint32_t size) {
    uint64_t highest = 0;
    unsigned bit;
    for (bit = 0; bit < FEATURE(device, ADDRESS_BITS); bit++) highest = highest << 1 | 1;
    return start <= highest && size - 1 <= highest - start;
}

enum lzw_error lzw_set_up_ring(struct lzw_device *device, struct lzw_descriptor *ring, unsigned order) {
    uint64_t base;
    if (!device || !ring || order > LZW_LARGEST_ORDER) return LZW_BAD_ARGUMENT;
    base = bus_address(device, ring);
    if (base % LZW_DESCRIPTOR_BYTES != 0) return LZW_BAD_ARGUMENT;
    if (!is_in_reach(device, base, (uint32_t)LZW_DESCRIPTOR_BYTES << order)) return LZW_BAD_ARGUMENT;
    if (is_busy(device)) return LZW_BUSY;
    if (device->ring && device->taken != read_register(device, LZW_REG_COMPLETED) && !was_reset(device)) {
        return LZW_BUSY;
    }

    give_up_jobs(device);
    write_register(device, LZW_REG_RING_BASE_LOW, (uint32_t)base);
    write_register(device, LZW_REG_RING_BASE_HIGH, (uint32_t)(base >> 32));
    write_register(device, LZW_REG_RING_ORDER, order);
    device->ring = ring;
    device->ring_size = (uint32_t)1 << order;
    device->control |= LZW_CONTROL_RUN;
    write_register(device, LZW_REG_CONTROL, device->control);
    return LZW_OK;
}

int lzw_has_predictor(const struct lzw_device *device) {
    return (read_register(device, LZW_REG_FEATURES2) & LZW_FEATURES2_PREDICTOR) != 0;
}

enum lzw_error lzw_submit(struct lzw_device *device, const struct lzw_job *job) {
    return lzw_submit_image(device, job, NULL);
}

enum lzw_error lzw_submit_image(struct lzw_device *device, const struct lzw_job *job,
                                const struct lzw_geometry *geometry) {
    struct lzw_descriptor *descriptor;
    if (!device || !device->ring || !job) return LZW_BAD_ARGUMENT;
    if ((!job->source && job->length > 0) || (!job->destination && job->capacity > 0)) return LZW_BAD_ARGUMENT;
    if (job->operation != LZW_COMPRESS && job->operation != LZW_DECOMPRESS) return LZW_BAD_ARGUMENT;
    if (was_reset(device)) return LZW_HALTED;
    if (device->submitted - device->taken == device->ring_size) return LZW_RING_FULL;

    descriptor = descriptor_of(device, device->submitted);
    PUT(descriptor, SOURCE, bus_address(device, job->source));
    PUT(descriptor, DESTINATION, bus_address(device, job->destination));
    PUT(descriptor, LENGTH, job->length);
    PUT(descriptor, CAPACITY, job->capacity);
    PUT(descriptor, OPERATION, job->operation);
    PUT(descriptor, LITERAL_BITS, job->literal_bits);
    PUT(descriptor, RESERVED, 0);
    if (geometry && geometry->row_bytes > 0) {
        /* A size that reaches the byte order's bit must still be refused. */
        const unsigned sample_bytes = geometry->sample_bytes < BIG_ENDIAN_SAMPLES ? geometry->sample_bytes : 0;
        PUT(descriptor, ROW_BYTES, geometry->row_bytes);
        PUT(descriptor, PIXEL_BYTES, geometry->pixel_bytes);
        PUT(descriptor, SAMPLE_BYTES, sample_bytes | (geometry->big_endian ? BIG_ENDIAN_SAMPLES : 0));
    }
    PUT(descriptor, RESULT, 0);
    PUT(descriptor, POINTER, (uintptr_t)job->destination);

    /* A dirty line of the destination could otherwise be written back over the output. */
    flush(device, job->source, job->length);
    flush(device, job->destination, job->capacity);
    flush(device, descriptor, sizeof *descriptor);
    barrier(device);
    write_register(device, LZW_REG_SUBMITTED, ++device->submitted);
    return LZW_OK;
}

enum lzw_error lzw_poll(struct lzw_device *device, struct lzw_result *result) {
    struct lzw_descriptor *descriptor;
    uint32_t completed;
    int has_halted;
    if (!device || !device->ring || !result) return LZW_BAD_ARGUMENT;
    if (device->taken == device->submitted) return LZW_NO_JOB;
    /* In this order, a halt is reported only after the results that came before it. */
    has_halted = is_halted(device);
    completed = read_register(device, LZW_REG_COMPLETED);
    /* This check comes last, so that both reads are known to be from before any reset. */
    if (was_reset(device)) return LZW_HALTED;
    if (completed == device->taken) return has_halted ? LZW_HALTED : LZW_PENDING;

    barrier(device);
    descriptor = descriptor_of(device, device->taken);
    invalidate(device, descriptor, sizeof *descriptor);
    /* A bridge may answer a write before memory has it. Until the status shows, the rest is stale. */
    if (GET(descriptor, RESULT) == 0) return LZW_PENDING;
    barrier(device);
    device->taken++;
    result->status = (uint32_t)GET(descriptor, RESULT);
    result->written = (uint32_t)GET(descriptor, WRITTEN);
    result->crc = (uint32_t)GET(descriptor, CRC);
    result->cycles = (uint32_t)GET(descriptor, CYCLES);
    result->failed_address = GET(descriptor, FAILED_ADDRESS);
    result->destination = (void *)(uintptr_t)GET(descriptor, POINTER);
    invalidate(device, result->destination, result->written);
    barrier(device);
    return LZW_OK;
}

void lzw_enable_irq(struct lzw_device *device, int is_enabled) {
    device->control &= ~LZW_CONTROL_IRQ_ENABLE;
    if (is_enabled) device->control |= LZW_CONTROL_IRQ_ENABLE;
    if (was_reset(device)) return;
    write_register(device, LZW_REG_ACKNOWLEDGED, device->taken);
    write_register(device, LZW_REG_CONTROL, device->control);
}

enum lzw_error lzw_acknowledge(struct lzw_device *device) {
    write_register(device, LZW_REG_ACKNOWLEDGED, read_register(device, LZW_REG_COMPLETED));
    if (was_reset(device)) return LZW_HALTED;
    if (!is_halted(device)) return LZW_OK;
    /* A halt holds irq high. Setting the ring up again restores the interrupt. */
    write_register(device, LZW_REG_CONTROL, device->control & ~LZW_CONTROL_IRQ_ENABLE);
    return LZW_HALTED;
}

void lzw_abort(struct lzw_device *device) {
    if (!was_reset(device)) write_register(device, LZW_REG_CONTROL, device->control | LZW_CONTROL_ABORT);
}

enum lzw_error lzw_stop(struct lzw_device *device, uint32_t timeout) {
    struct timer timer;
    if (!device) return LZW_BAD_ARGUMENT;
    device->control = 0;
    write_register(device, LZW_REG_CONTROL, 0);
    if (is_busy(device)) write_register(device, LZW_REG_CONTROL, LZW_CONTROL_ABORT);
    start_timer(device, &timer, timeout);
    while (is_busy(device)) {
        if (has_expired(device, &timer)) return LZW_STUCK;
    }
    give_up_jobs(device);
    device->ring = NULL;
    barrier(device);
    return LZW_OK;
}

enum lzw_error lzw_wait(struct lzw_device *device, uint32_t timeout, struct lzw_result *result) {
    struct timer timer;
    enum lzw_error error;
    if (!device) return LZW_BAD_ARGUMENT;
    start_timer(device, &timer, timeout);
    do {
        error = lzw_poll(device, result);
    } while (error == LZW_PENDING && !has_expired(device, &timer));
    return error;
}

enum lzw_error lzw_run(struct lzw_device *device, const struct lzw_job *job, uint32_t timeout,
                       struct lzw_result *result) {
    enum lzw_error error;
    if (!device || !result) return LZW_BAD_ARGUMENT;
    if (device->taken != device->submitted) return was_reset(device) ? LZW_HALTED : LZW_BUSY;
    error = lzw_submit(device, job);
    if (error == LZW_OK) error = lzw_wait(device, timeout, result);
    if (error != LZW_PENDING) return error;

    lzw_abort(device);
    error = lzw_wait(device, timeout, result);
    if (error == LZW_PENDING) return LZW_STUCK;
    return error == LZW_OK && result->status == LZW_JOB_ABORTED ? LZW_TIMED_OUT : error;
}

uint64_t lzw_worst_case(const struct lzw_device *device, uint32_t length) {
    /* At worst each byte is a code. CLEAR follows no fewer than 252 codes, or else a segment, and is
     * then padded to a group of 8. Two more codes, or a header, open and close the stream. */
    const uint32_t segments = length >> FEATURE(device, SEGMENT_ORDER);
    const uint64_t codes = (uint64_t)length + length / 128 + 8 * (uint64_t)segments + 4;
    /* A flag, or a full .Z table of 9 bits, adds one bit. An escape is three fields for two bytes. */
    const uint32_t format = FEATURE(device, FORMAT), width = FEATURE(device, MAX_BITS);
    uint32_t bits = width + (format == LZW_FORMAT_MULTILEVEL || width == 9);
    uint64_t total = 7;
    if (format == LZW_FORMAT_RRLZW) bits = (3 * width + 1) / 2;
    /* Some CPUs would need a library to multiply. */
    while (bits-- > 0) total += codes;
    return total >> 3;
}
