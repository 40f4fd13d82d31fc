/* Takes files over the serial port, runs each through the accelerator, and sends back the result.
 * host.py describes the protocol. */
#include <generated/csr.h>
#include <generated/mem.h>
#include <generated/sdram_phy.h>
#include <generated/soc.h>

#define LZW_VEXRISCV
#include "lzw_hooks.h"

__asm__(".section .text.start\n .global start\n start: la sp, stack_top\n call main\n .text");

enum {
    MAGIC = 0x3f575a4c, /* "LZW?" */
    SOURCE_BYTES = 8 << 20,
    DESTINATION_BYTES = 16 << 20,
    ADLER_MODULUS = 65521,
    /* A host that is silent for this many cycles has gone, and its request is forgotten. */
    PATIENCE = CONFIG_CLOCK_FREQUENCY / 4,
    JOB_TIMEOUT = 1 << 30,
    DRIVER_ERROR = 0x100
};

__attribute__((section(".sdram"), aligned(4096))) static uint8_t source[SOURCE_BYTES], destination[DESTINATION_BYTES];
__attribute__((section(".sdram"), aligned(LZW_DESCRIPTOR_BYTES))) static struct lzw_descriptor ring[1];
static struct lzw_device device;
/* Adler-32 of all that has passed the port, either way, since the magic. */
static uint32_t low_sum, high_sum;
static int is_host_gone;

static uint32_t now(void *context) {
    (void)context;
    timer0_uptime_latch_write(1);
    return (uint32_t)timer0_uptime_cycles_read();
}

static void sum(uint8_t byte) {
    if ((low_sum += byte) >= ADLER_MODULUS) low_sum -= ADLER_MODULUS;
    if ((high_sum += low_sum) >= ADLER_MODULUS) high_sum -= ADLER_MODULUS;
}

static uint8_t receive(void) {
    if (uart_rxempty_read()) {
        const uint32_t start = now(NULL);
        while (uart_rxempty_read())
            if ((is_host_gone |= now(NULL) - start > PATIENCE)) return 0;
    }
    const uint8_t byte = (uint8_t)uart_rxtx_read();
    uart_ev_pending_write(1 << CSR_UART_EV_PENDING_RX_OFFSET);
    sum(byte);
    return byte;
}

static uint32_t receive_word(void) {
    uint32_t word = 0;
    for (int shift = 0; shift < 32; shift += 8) word |= (uint32_t)receive() << shift;
    return word;
}

static void send(uint8_t byte) {
    while (uart_txfull_read()) continue;
    uart_rxtx_write(byte);
    sum(byte);
}

static void send_word(uint32_t word) {
    for (int shift = 0; shift < 32; shift += 8) send((uint8_t)(word >> shift));
}

static void run_job(uint32_t operation, uint32_t length) {
    static const struct lzw_hooks hooks = {LZW_CACHE_HOOKS, .now = now};
    enum lzw_error error = lzw_probe(&device, &hooks, (void *)LZW_BASE);
    const int is_gif = (device.features & LZW_FEATURES_FORMAT) >> LZW_FEATURES_FORMAT_SHIFT == LZW_FORMAT_GIF;
    const struct lzw_job job = {operation, source, length, destination, DESTINATION_BYTES, is_gif ? 8 : 0};
    struct lzw_result result;
    if (error == LZW_OK) error = lzw_set_up_ring(&device, ring, 0);
    const uint32_t start = now(NULL);
    if (error == LZW_OK) error = lzw_run(&device, &job, JOB_TIMEOUT, &result);
    const uint32_t call_cycles = now(NULL) - start;
    if (error != LZW_OK) result.status = DRIVER_ERROR + error, result.written = result.cycles = 0;

    send_word(result.status);
    send_word(result.written);
    send_word(result.cycles);
    send_word(call_cycles);
    for (uint32_t index = 0; index < result.written; index++) send(destination[index]);
    send_word(high_sum << 16 | low_sum);
}

static void serve(void) {
    for (uint32_t last = 0; last != MAGIC;) {
        is_host_gone = 0;
        last = last >> 8 | (uint32_t)receive() << 24;
    }
    low_sum = 1, high_sum = 0;
    const uint32_t operation = receive_word(), length = receive_word();
    if (is_host_gone) return;
    send_word(MAGIC);
    send_word(SOURCE_BYTES);
    if (length > SOURCE_BYTES) return;
    for (uint32_t index = 0; index < length && !is_host_gone; index++) source[index] = receive();
    if (!is_host_gone) run_job(operation, length);
}

int main(void) {
    const uint32_t software = DFII_CONTROL_CKE | DFII_CONTROL_ODT | DFII_CONTROL_RESET_N;
    sdram_dfii_control_write(software);
    init_sequence();
    sdram_dfii_control_write(DFII_CONTROL_SEL);
    for (;;) serve();
}
