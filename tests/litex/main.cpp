// Clocks the SoC. The firmware's bytes go to the standard output, and its verdict is the status.
#include <cstdio>

#include "Vsim.h"

int main() {
    Vsim soc;
    for (int cycle = 0; cycle < 5000000; cycle++) {
        soc.sys_rst = cycle < 4;
        soc.sys_clk = 0;
        soc.eval();
        if (soc.host_valid && soc.host_data >= 0x100) {
            fprintf(stderr, "line %u\n", soc.host_data - 0x100);
            return soc.host_data != 0x100;
        }
        if (soc.host_valid) putchar(soc.host_data);
        soc.sys_clk = 1;
        soc.eval();
    }
    return 2;
}
