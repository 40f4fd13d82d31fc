// Runs the design under Verilator, and passes what its UART sends to a pseudo-terminal.
// Usage: terminal FRAMES COMMAND...   The command gets the terminal's name as its last argument.

#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <vector>

#include "Vtop.h"

namespace {

constexpr int CYCLES_A_BIT = 12;
constexpr unsigned char FLAG = 0x7e;

void run(Vtop& top, int cycles) {
    for (int edge = 0; edge < 2 * cycles; edge++) {
        top.clk = edge % 2;
        top.eval();
    }
}

// Waits for a start bit, and samples each bit in its middle.
unsigned char next_byte(Vtop& top) {
    while (top.tx) run(top, 1);
    run(top, CYCLES_A_BIT / 2);
    unsigned bits = 0;
    for (int bit = 0; bit < 9; bit++) {
        run(top, CYCLES_A_BIT);
        bits |= top.tx << bit;
    }
    return bits;
}

}  // namespace

int main(int count, char** arguments) {
    const int master = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
    if (count < 3 || master < 0 || grantpt(master) || unlockpt(master)) {
        std::fputs("cannot open a pseudo-terminal, or no command is given\n", stderr);
        return 1;
    }
    std::vector<char*> command(arguments + 2, arguments + count);
    command.insert(command.end(), {ptsname(master), nullptr});
    pollfd slave{open(ptsname(master), O_RDONLY | O_NOCTTY | O_CLOEXEC), POLLIN, 0};
    const pid_t reader = fork();
    if (reader == 0) {
        execvp(command[0], command.data());
        std::perror(command[0]);
        _exit(1);
    }
    int status = 0;
    bool is_gone = false;
    const auto reader_runs = [&] { return !(is_gone = is_gone || waitpid(reader, &status, WNOHANG) != 0); };

    // Until the reader has chosen raw mode, the terminal would change the bytes.
    termios modes{};
    while (reader_runs() && tcgetattr(slave.fd, &modes) == 0 && (modes.c_lflag & ICANON)) usleep(1000);
    fcntl(master, F_SETFL, O_NONBLOCK);

    Vtop top;
    top.button_n = 1;
    run(top, 1);
    for (long flags = std::atol(arguments[1]) + 1; flags > 0 && reader_runs();) {
        const unsigned char byte = next_byte(top);
        while (write(master, &byte, 1) != 1 && reader_runs()) usleep(1000);
        flags -= byte == FLAG;
    }

    // A port has no end, so the reader is stopped as Ctrl-C would stop it, once it has read all.
    while (reader_runs() && poll(&slave, 1, 50) > 0) usleep(1000);
    if (!is_gone && kill(reader, SIGINT) == 0) waitpid(reader, &status, 0);
    if (!top.red_n) std::fputs("the FIFO overflowed, and samples were lost\n", stderr);
    return !top.red_n || status != 0;
}
