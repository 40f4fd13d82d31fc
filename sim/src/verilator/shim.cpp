// A C interface to one Verilated core, whose class is Vcore.
//
// LZW_PREFIX names the functions, so that several cores can be linked into one program.
// LZW_GIF and LZW_ENCODER say which ports exist. LZW_SHARED_CONTEXT is for the linked harness,
// where the `verilated` crate owns the context and the waveform file.

#include <cstdint>
#include <memory>

#include "verilated.h"
#if VM_TRACE
#include "verilated_vcd_c.h"
#endif

#ifndef LZW_CLASS
#define LZW_CLASS Vcore
#define LZW_PREFIX lzw
#endif
#define LZW_TEXT(name) #name
#define LZW_HEADER(name) LZW_TEXT(name.h)
#define LZW_PASTE(prefix, name) prefix##_##name
#define LZW_NAME(prefix, name) LZW_PASTE(prefix, name)
#define LZW_EXPORT(type, name) \
    extern "C" __attribute__((visibility("default"))) type LZW_NAME(LZW_PREFIX, name)

#include LZW_HEADER(LZW_CLASS)

namespace {

// These two mirror `Inputs` and `Outputs` in device.rs.
struct Inputs {
    uint32_t s_axis_tdata;
    uint8_t s_axis_tkeep;
    bool s_axis_tvalid, s_axis_tlast;
    uint8_t literal_bits;
    bool m_axis_tready, rst;
};

struct Outputs {
    uint32_t m_axis_tdata, code_count, clear_count, dropped_entries;
    uint8_t m_axis_tkeep;
    bool m_axis_tvalid, m_axis_tlast, s_axis_tready;
    uint8_t error_code, stall;
};

struct Core {
    std::unique_ptr<VerilatedContext> context;
    std::unique_ptr<LZW_CLASS> top;
#if VM_TRACE
    std::unique_ptr<VerilatedVcdC> own_waveform;
    VerilatedVcdC* waveform = nullptr;
#endif
    uint64_t nanoseconds = 0;

    void half_cycle(bool level) {
        top->clk = level;
        top->eval();
#if VM_TRACE
        if (waveform && waveform->isOpen()) waveform->dump(nanoseconds);
#endif
        nanoseconds += 5;
    }

    // Verilator looks a model's context up by thread, and a thread may run several cores.
    void enter() {
        if (context) Verilated::threadContextp(context.get());
    }
};

}  // namespace

// `waveform` is a file's path, or with LZW_SHARED_CONTEXT a VerilatedVcdC that is not yet open.
// It may be null. Returns null if the file cannot be opened.
LZW_EXPORT(void*, open)(uint32_t seed, void* waveform) {
    auto core = std::make_unique<Core>();
#ifdef LZW_SHARED_CONTEXT
    Verilated::randSeed(static_cast<int>(seed >> 1) | 1);
    core->top = std::make_unique<LZW_CLASS>();
    core->waveform = static_cast<VerilatedVcdC*>(waveform);
    if (waveform) core->top->trace(core->waveform, 99);
#else
    core->context = std::make_unique<VerilatedContext>();
    core->context->threads(1);
    core->context->randReset(2);
    core->context->randSeed(static_cast<int>(seed >> 1) | 1);
    core->context->traceEverOn(waveform != nullptr);
    core->top = std::make_unique<LZW_CLASS>(core->context.get());
#if VM_TRACE
    if (waveform) {
        core->own_waveform = std::make_unique<VerilatedVcdC>();
        core->waveform = core->own_waveform.get();
        core->top->trace(core->waveform, 99);
        core->waveform->set_time_unit("1ns");
        core->waveform->set_time_resolution("1ns");
        core->waveform->open(static_cast<const char*>(waveform));
        if (!core->waveform->isOpen()) return nullptr;
    }
#endif
#endif
    return core.release();
}

LZW_EXPORT(void, cycle)(void* handle, const Inputs* inputs, Outputs* outputs) {
    Core& core = *static_cast<Core*>(handle);
    LZW_CLASS& top = *core.top;
    top.rst = inputs->rst;
    top.s_axis_tdata = inputs->s_axis_tdata;
    top.s_axis_tkeep = inputs->s_axis_tkeep;
    top.s_axis_tvalid = inputs->s_axis_tvalid;
    top.s_axis_tlast = inputs->s_axis_tlast;
    top.m_axis_tready = inputs->m_axis_tready;
#if LZW_GIF
    top.literal_bits = inputs->literal_bits;
#endif
    core.enter();
    // Sampling after the inputs have changed would expose any path from an input to an output.
    core.half_cycle(false);
    outputs->s_axis_tready = top.s_axis_tready;
    outputs->m_axis_tvalid = top.m_axis_tvalid;
    outputs->m_axis_tdata = top.m_axis_tdata;
    outputs->m_axis_tkeep = top.m_axis_tkeep;
    outputs->m_axis_tlast = top.m_axis_tlast;
    outputs->error_code = top.error_code;
    outputs->stall = top.stall;
    outputs->code_count = top.code_count;
    outputs->clear_count = top.clear_count;
#if LZW_ENCODER
    outputs->dropped_entries = top.dropped_entries;
#endif
    core.half_cycle(true);
}

LZW_EXPORT(void, close)(void* handle) {
    std::unique_ptr<Core> core(static_cast<Core*>(handle));
    core->enter();
    core->top->final();
#if VM_TRACE
    if (core->waveform) core->waveform->close();
#endif
}
