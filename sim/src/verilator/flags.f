// Verilator's options for every core. Each register, RAM cell and colliding read comes out random.
--cc -O3 --x-assign unique --x-initial unique -DLZW_POISON_COLLISIONS -Wno-fatal
// In a user's Verilog, assertions count and delays do not.
--assert --no-timing
