// A C interface to one Verilated top module, whose ports are listed in ports.inc.
//
// LZW_CLASS and LZW_SHIM name the class and the table of functions, so that several cores can be
// linked into one program. LZW_SHARED_CONTEXT is for that linked harness, where the `verilated`
// crate owns the context and the waveform file.

#include <cerrno>
#include <cstdarg>
#include <cstdint>
#include <cstring>
#include <memory>
#include <string>
#include <type_traits>
#include <unistd.h>

#include "verilated.h"
#if VM_TRACE
#include "verilated_vcd_c.h"
#endif

#ifndef LZW_CLASS
#define LZW_CLASS Vcore
#define LZW_SHIM lzw_shim
#endif
#define LZW_TEXT(name) #name
#define LZW_HEADER(name) LZW_TEXT(name.h)

#include LZW_HEADER(LZW_CLASS)

namespace {

using Level = unsigned __int128;

// `Options` in loader.rs.
struct Options {
    // For each port of ports.inc, its place among the inputs or the outputs.
    const size_t* slots;
    void* shared_waveform;
    uint64_t first_cycle, last_cycle;
    int waveform_file, seed, initial;
};

template <typename T> void drive(T& port, Level level) { port = static_cast<T>(level); }
template <typename T> Level sample(const T& port) { return port; }

template <size_t WORDS> void drive(VlWide<WORDS>& port, Level level) {
    for (size_t word = 0; word < WORDS; word++, level >>= 32) port[word] = static_cast<EData>(level);
}

template <size_t WORDS> Level sample(const VlWide<WORDS>& port) {
    Level level = 0;
    for (size_t word = WORDS; word-- > 0;) level = level << 32 | port[word];
    return level;
}

// A string is the only port with a destructor, and starts empty.
template <typename T> void zero(T& port) {
    if (std::is_trivially_destructible<T>::value) std::memset(static_cast<void*>(&port), 0, sizeof port);
}

// Thrown through Verilator's code, which would otherwise exit, abort or spin.
struct Stop {
    std::string cause;
};

thread_local uint64_t turns;

#if VM_TRACE
// Verilator's own file aborts on a failed write, with a lock held. This one keeps the error.
struct WaveformFile final : VerilatedVcdFile {
    int descriptor = -1, error = 0;

    bool open(const std::string&) override { return true; }
    void close() override {}
    ssize_t write(const char* bytes, ssize_t size) override {
        const ssize_t written = error ? size : ::write(descriptor, bytes, size);
        if (written > 0) return written;
        if (written < 0 && errno == EINTR) return 0;
        error = written < 0 ? errno : ENOSPC;
        return size;
    }
};
#endif

struct Core {
    Options options;
    std::unique_ptr<VerilatedContext> context;
    std::unique_ptr<LZW_CLASS> top;
#if VM_TRACE
    WaveformFile file;
    std::unique_ptr<VerilatedVcdC> own_waveform;
    VerilatedVcdC* waveform = nullptr;
#endif
    uint64_t cycle = 0;
    std::string cause;
    bool is_finished = false;

    void half_cycle(bool level) {
        if (context) context->time(10 * cycle + 5 * level);
        top->eval();
#if VM_TRACE
        const bool is_shown = options.first_cycle <= cycle && cycle <= options.last_cycle;
        if (waveform && is_shown && waveform->isOpen()) waveform->dump(10 * cycle + 5 * level);
#endif
    }

    // Negative once the Verilog has stopped, and else the waveform's errno.
    template <typename Action> int run(Action action) {
        // Verilator looks a model's context up by thread, and a thread may run several cores.
        if (context) Verilated::threadContextp(context.get());
        turns = 0;
        try {
            if (cause.empty() && !is_finished) action();
        } catch (const Stop& stop) {
            cause = stop.cause;
        }
#if VM_TRACE
        if (file.error) return file.error;
#endif
        return cause.empty() ? 0 : -1;
    }
};

void* open_core(const Options* options) try {
    auto core = std::make_unique<Core>();
    core->options = *options;
    turns = 0;
#ifdef LZW_SHARED_CONTEXT
    Verilated::randSeed(options->seed);
    core->top = std::make_unique<LZW_CLASS>();
    core->waveform = static_cast<VerilatedVcdC*>(options->shared_waveform);
    if (core->waveform) core->top->trace(core->waveform, 99);
#else
    core->context = std::make_unique<VerilatedContext>();
    core->context->threads(1);
    core->context->randReset(options->initial);
    core->context->randSeed(options->seed);
    core->context->traceEverOn(VM_TRACE);
    // Without arguments, even none, $test$plusargs is fatal.
    core->context->commandArgs(0, static_cast<const char**>(nullptr));
    core->top = std::make_unique<LZW_CLASS>(core->context.get());
#if VM_TRACE
    if (options->waveform_file >= 0) {
        core->file.descriptor = options->waveform_file;
        core->own_waveform = std::make_unique<VerilatedVcdC>(&core->file);
        core->waveform = core->own_waveform.get();
        core->top->trace(core->waveform, 99);
        core->waveform->set_time_unit("1ns");
        core->waveform->set_time_resolution("1ns");
        core->waveform->open("waveform");
    }
#endif
#endif
    return core.release();
} catch (...) {
    return nullptr;
}

int cycle_core(void* handle, const Level* inputs, Level* outputs) {
    Core& core = *static_cast<Core*>(handle);
    return core.run([&] {
        LZW_CLASS& top = *core.top;
        const size_t* slots = core.options.slots;
#define LZW_INPUT(index, name, width, is_active_low) \
    drive(top.name, (inputs[slots[index]] ^ is_active_low) & ~Level{0} >> (128 - width));
#define LZW_TIE(name, high, low) drive(top.name, Level{high} << 64 | low);
// An array or a real may be an output, so it is written only before reset.
#define LZW_ZERO(name) if (core.cycle == 0) zero(top.name);
#define LZW_CLOCK(name, rises) top.name = false;
#define LZW_OUTPUT(index, name, width)
#include "ports.inc"
#undef LZW_INPUT
#undef LZW_TIE
#undef LZW_ZERO
#undef LZW_CLOCK
#undef LZW_OUTPUT
        // Sampling after the inputs have changed would expose any path from an input to an output.
        core.half_cycle(false);
#define LZW_INPUT(index, name, width, is_active_low)
#define LZW_TIE(name, high, low)
#define LZW_ZERO(name)
#define LZW_CLOCK(name, rises) top.name = rises;
#define LZW_OUTPUT(index, name, width) outputs[slots[index]] = sample(top.name);
#include "ports.inc"
        core.half_cycle(true);
        core.cycle++;
    });
}

int finish_core(void* handle) {
    Core& core = *static_cast<Core*>(handle);
    core.run([&] { core.top->final(); });
    core.is_finished = true;
#if VM_TRACE
    if (core.waveform) core.waveform->close();
#endif
    fflush(stdout);
    return core.run([] {});
}

const char* cause_of(void* handle) { return static_cast<Core*>(handle)->cause.c_str(); }

void close_core(void* handle) {
    finish_core(handle);
    delete static_cast<Core*>(handle);
}

}  // namespace

// `Shim` in loader.rs.
struct LzwShim {
    void *open, *cycle, *finish, *cause, *close;
};

extern "C" __attribute__((visibility("default"))) const LzwShim LZW_SHIM = {
    reinterpret_cast<void*>(open_core), reinterpret_cast<void*>(cycle_core),
    reinterpret_cast<void*>(finish_core), reinterpret_cast<void*>(cause_of),
    reinterpret_cast<void*>(close_core),
};

#ifdef LZW_HOOKS
namespace {

// The most turns of all loops in one cycle. A line of output counts as many, since it is slow.
constexpr uint64_t MOST_TURNS = 1 << 24, TURNS_PER_LINE = 256;

// What a failed assertion, $error or $fatal has just printed. Each then runs $stop.
thread_local std::string complaint;

std::string place(const char* file, int line) {
    return file && *file ? " at " + std::string(file) + ":" + std::to_string(line) : "";
}

}  // namespace

int lzw_print(const char* format, ...) {
    char* text = nullptr;
    va_list arguments;
    va_start(arguments, format);
    const int size = vasprintf(&text, format, arguments);
    va_end(arguments);
    if (size < 0) return size;
    const char* error = strstr(text, "%Error: ");
    if (!error) error = strstr(text, "%Fatal: ");
    complaint.assign(error ? error + strlen("%Error: ") : "");
    fputs(text, stderr);
    free(text);
    turns += TURNS_PER_LINE;
    return size;
}

void lzw_turn() {
    if (++turns > MOST_TURNS) throw Stop{"a loop in the Verilog does not end"};
}

void vl_finish(const char* file, int line, const char*) {
    throw Stop{"the Verilog ran $finish" + place(file, line)};
}

void vl_stop(const char* file, int line, const char*) {
    std::string said = std::move(complaint);
    complaint.clear();
    said.erase(said.find_last_not_of('\n') + 1);
    throw Stop{said.empty() ? "the Verilog ran $stop" + place(file, line) : "the Verilog failed at " + said};
}

void vl_fatal(const char* file, int line, const char*, const char* message) {
    const bool is_loop = strstr(message, "converge");
    throw Stop{(is_loop ? "a loop in the Verilog does not settle" : "Verilator gave up" + place(file, line)) + ": " + message};
}
#endif
