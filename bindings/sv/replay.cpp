#include <cstdio>
#include <fstream>
#include <sstream>
#include <string>
#include <vector>

#include "verilated.h"

namespace {

using Level = unsigned __int128;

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

Level from_hex(const std::string& digits) {
    Level level = 0;
    for (const char digit : digits) level = level << 4 | (digit <= '9' ? digit - '0' : digit - 'a' + 10);
    return level;
}

std::string to_hex(Level level) {
    return (level > 15 ? to_hex(level >> 4) : "") + "0123456789abcdef"[level & 15];
}

}  // namespace

int main() {
    VerilatedContext context;
    context.randReset(2);
    context.randSeed(1);
    LZW_CLASS top(&context);
    std::ifstream file(LZW_VECTORS);
    std::vector<Level> levels(256);
    long cycle = 0;
    for (std::string line; std::getline(file, line) && line.rfind('#', 0) != 0; cycle++) {
        std::istringstream changes(line);
        for (std::string change; changes >> change;) {
            const size_t colon = change.find(':');
            levels.at(from_hex(change.substr(0, colon))) = from_hex(change.substr(colon + 1));
        }
#define DRIVE(index, name) drive(top.name, levels[index]);
        LZW_INPUTS(DRIVE)
        top.clk = 0;
        top.eval();
#define COMPARE(index, name, counts)                                                                  \
    if (!(LZW_IS_RESET) && (counts) && sample(top.name) != levels[index]) {                           \
        std::printf("FAIL: cycle %ld: " #name " is 0x%s, not 0x%s\n", cycle,                          \
                    to_hex(sample(top.name)).c_str(), to_hex(levels[index]).c_str());                 \
        return 1;                                                                                     \
    }
        LZW_OUTPUTS(COMPARE)
        top.clk = 1;
        top.eval();
        if (context.gotFinish()) break;
    }
    top.final();
    const bool is_whole = cycle == LZW_CYCLES;
    std::printf("%s: %ld of %ld cycles agree with the model\n", is_whole ? "PASS" : "FAIL", cycle, long{LZW_CYCLES});
    return !is_whole;
}
