// Every file of a loaded core includes this first, so that shim.cpp hears whatever the Verilog
// says, and nothing in it ends the process.

#define LZW_HOOKS
#define VL_USER_FINISH
#define VL_USER_STOP
#define VL_USER_FATAL
#define VL_PRINTF lzw_print

int lzw_print(const char* format, ...);

// Each turn of a loop in a user's Verilog calls this.
void lzw_turn();
