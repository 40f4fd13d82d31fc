#include "board.h"

#include <cstdlib>
#include <cstring>
#include <vector>

#include "Vlzw_accelerator.h"

alignas(64) struct board board;

namespace {

std::vector<uint8_t> memory(BOARD_BYTES);
uint32_t cycle;
bool has_unordered_flush, is_resetting = true;

size_t offset_of(const void* pointer) { return static_cast<const uint8_t*>(pointer) - board.cached; }

bool is_broken(uint64_t address) { return board.broken && (address - BOARD_BASE) / 4 == offset_of(board.broken) / 4; }

Vlzw_accelerator& device() {
    static VerilatedContext context;
    static Vlzw_accelerator top(&context);
    return top;
}

// One cycle, with a memory that serves one burst of each kind at a time.
void tick() {
    static uint64_t read_address, write_address;
    static unsigned beats_left;
    static bool is_writing, is_answering, has_failed;
    auto& top = device();
    cycle++;
    if (is_resetting) beats_left = is_writing = is_answering = has_failed = 0;
    top.rst = is_resetting;
    top.m_axi_arready = beats_left == 0 && !board.is_memory_stalled;
    top.m_axi_rvalid = beats_left > 0;
    top.m_axi_rlast = beats_left == 1;
    top.m_axi_rresp = is_broken(read_address) ? 2 : 0;
    if (beats_left > 0) memcpy(&top.m_axi_rdata, &memory.at(read_address - BOARD_BASE), 4);
    top.m_axi_awready = !is_writing && !is_answering;
    top.m_axi_wready = is_writing;
    top.m_axi_bvalid = is_answering;
    top.m_axi_bresp = has_failed ? 2 : 0;
    top.clk = 0;
    top.eval();

    if (is_resetting) {
        is_resetting = false;
        top.clk = 1;
        return top.eval();
    }
    if (beats_left > 0) {
        beats_left--, read_address += 4;
    } else if (top.m_axi_arvalid && top.m_axi_arready) {
        beats_left = top.m_axi_arlen + 1, read_address = top.m_axi_araddr;
    }
    if (is_answering) {
        is_answering = has_failed = false;
    } else if (!is_writing) {
        is_writing = top.m_axi_awvalid, write_address = top.m_axi_awaddr;
    } else if (top.m_axi_wvalid) {
        has_failed |= is_broken(write_address);
        for (int lane = 0; lane < 4; lane++) {
            if (top.m_axi_wstrb >> lane & 1) memory.at(write_address + lane - BOARD_BASE) = top.m_axi_wdata >> 8 * lane;
        }
        write_address += 4, is_answering = top.m_axi_wlast, is_writing = !top.m_axi_wlast;
    }
    top.clk = 1;
    top.eval();
}

void before_access() {
    if (board.accesses_until_reset > 0 && --board.accesses_until_reset == 0) board_reset();
    tick();
}

// The device is idle at the start of each access, so it takes the request in one cycle.
uint32_t read(void*, uint32_t offset) {
    auto& top = device();
    before_access();
    top.s_axil_araddr = offset, top.s_axil_arvalid = top.s_axil_rready = 1;
    do tick(), top.s_axil_arvalid = 0;
    while (!top.s_axil_rvalid);
    return top.s_axil_rdata;
}

void write(void*, uint32_t offset, uint32_t value) {
    auto& top = device();
    board.unordered_doorbells += offset == LZW_REG_SUBMITTED && has_unordered_flush;
    before_access();
    top.s_axil_awaddr = offset, top.s_axil_wdata = value, top.s_axil_wstrb = 15;
    top.s_axil_awvalid = top.s_axil_wvalid = top.s_axil_bready = 1;
    do tick(), top.s_axil_awvalid = top.s_axil_wvalid = 0;
    while (!top.s_axil_bvalid);
}

void barrier(void*) { has_unordered_flush = false; }

void flush(void*, const void* start, size_t size) {
    memcpy(&memory.at(offset_of(start)), start, size);
    has_unordered_flush = true;
}

void invalidate(void*, void* start, size_t size) {
    if (!board.is_memory_late) memcpy(start, &memory.at(offset_of(start)), size);
}

uint64_t bus_address(void*, const void* pointer) { return BOARD_BASE + offset_of(pointer); }

uint32_t now(void*) { return cycle - 5000; }

}  // namespace

const lzw_hooks board_hooks = {read, write, barrier, flush, invalidate, bus_address, now};

void board_reset(void) {
    is_resetting = true;
    tick();
}

int board_wait(uint32_t cycles) {
    while (cycles-- > 0) tick();
    return device().irq;
}
