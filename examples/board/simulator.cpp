// Clocks the system, and joins its serial pins to a pseudo-terminal, whose name it prints first.
// It runs until it is interrupted.
#include <fcntl.h>
#include <libgen.h>
#include <termios.h>
#include <unistd.h>

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <string>

#include "Vsim.h"

// A start bit, eight bits of data and a stop bit.
constexpr uint64_t FRAME_CYCLES = 10ull * HERTZ / BAUD + 1;
// The firmware starts the SDRAM first. A board has long done so when a host opens its port.
constexpr uint64_t BOOT_CYCLES = 400000;

// Which bit of a frame is on the wire, this many cycles after the frame's start.
static unsigned bit_at(uint64_t cycles) { return cycles * BAUD / HERTZ; }

static int open_terminal() {
    const int terminal = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
    termios settings;
    if (terminal < 0 || grantpt(terminal) || unlockpt(terminal) || tcgetattr(terminal, &settings)) return -1;
    cfmakeraw(&settings);
    // Holding the other end open keeps the terminal alive between hosts.
    return tcsetattr(terminal, TCSANOW, &settings) || open(ptsname(terminal), O_RDWR | O_NOCTTY) < 0 ? -1 : terminal;
}

int main(int, char** arguments) {
    // The Verilog reads its ROM from a file beside this program.
    if (chdir(dirname(arguments[0]))) return perror("cannot enter the simulator's folder"), 1;
    const int terminal = open_terminal();
    if (terminal < 0) return perror("cannot make a pseudo-terminal"), 1;
    puts(ptsname(terminal));
    fflush(stdout);

    Vsim soc;
    unsigned sent_frame = ~0u, heard_frame = 0;
    uint64_t heard_cycles = 0;
    std::string heard;
    for (uint64_t cycle = 0;; cycle++) {
        if (cycle % FRAME_CYCLES == 0) {
            uint8_t byte;
            sent_frame = cycle > BOOT_CYCLES && read(terminal, &byte, 1) == 1 ? byte << 1 | ~0u << 9 : ~0u;
            const ssize_t written = heard.empty() ? 0 : write(terminal, heard.data(), heard.size());
            if (written > 0) heard.erase(0, written);
        }
        soc.serial_rx = sent_frame >> bit_at(cycle % FRAME_CYCLES) & 1;
        soc.sys_rst = cycle < 4;
        soc.sys_clk = 0;
        soc.eval();
        soc.sys_clk = 1;
        soc.eval();

        // Each bit is sampled in its middle.
        if (heard_cycles == 0 && (soc.serial_tx || cycle < 8)) continue;
        const uint64_t shifted = ++heard_cycles + HERTZ / BAUD / 2;
        if (bit_at(shifted) != bit_at(shifted - 1)) heard_frame = heard_frame >> 1 | soc.serial_tx << 9;
        if (bit_at(shifted) == 10) {
            heard += static_cast<char>(heard_frame >> 1);
            heard_cycles = 0;
        }
    }
}
