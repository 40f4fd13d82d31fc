// The lzwcore model and codec, over DPI-C. Link with the library that bindings/c/install builds.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// Options are those of the command, as one string. A wrong option, port or value is fatal. A function
// that is given bad data returns 0, and lzwcore_message() then has the cause.
/* verilator lint_off TIMESCALEMOD */
package lzwcore_pkg;
    typedef byte unsigned bytes_t[$];
    typedef bit [127:0] level_t;

    import "DPI-C" function string lzwcore_message();
    import "DPI-C" function int lzwcore_core_new(string options, output chandle core);
    import "DPI-C" function void lzwcore_core_free(chandle core);
    import "DPI-C" function int lzwcore_core_find(chandle core, string name, output longint index);
    import "DPI-C" function int lzwcore_core_set(chandle core, longint index, longint low, longint high);
    import "DPI-C" function int lzwcore_core_step(chandle core);
    import "DPI-C" function int lzwcore_core_get(chandle core, longint index, output longint low, output longint high);
    import "DPI-C" function void lzwcore_dpi_clear();
    import "DPI-C" function void lzwcore_dpi_push(byte unsigned value);
    import "DPI-C" function int lzwcore_dpi_byte(int index);
    import "DPI-C" function int lzwcore_dpi_convert(string options, int decompresses);
    import "DPI-C" function int lzwcore_dpi_run(chandle core, output longint cycles);

    localparam int LZW_BAD_DATA = 2;

    function automatic void lzw_require(int status);
        if (status != 0) $fatal(1, "lzwcore: %s", lzwcore_message());
    endfunction

    // Makes a core as one cycle of reset leaves it. lzwcore_core_free frees it.
    function automatic chandle lzw_new(string options);
        chandle core;
        lzw_require(lzwcore_core_new(options, core));
        return core;
    endfunction

    function automatic longint lzw_port(chandle core, string name);
        longint index;
        lzw_require(lzwcore_core_find(core, name, index));
        return index;
    endfunction

    // An input keeps its value until it is set again.
    function automatic void lzw_set(chandle core, longint port, level_t value);
        lzw_require(lzwcore_core_set(core, port, longint'(value[63:0]), longint'(value[127:64])));
    endfunction

    // Runs one cycle: samples the outputs, and then lets the clock rise.
    function automatic void lzw_step(chandle core);
        lzw_require(lzwcore_core_step(core));
    endfunction

    function automatic level_t lzw_get(chandle core, longint port);
        longint low, high;
        lzw_require(lzwcore_core_get(core, port, low, high));
        return {high, low};
    endfunction

    function automatic void lzw_load(bytes_t data);
        lzwcore_dpi_clear();
        for (int index = 0; index < data.size(); index++) lzwcore_dpi_push(data[index]);
    endfunction

    function automatic bit lzw_unload(int status, output bytes_t result);
        if (status != LZW_BAD_DATA) lzw_require(status);
        result.delete();
        for (int index = 0; lzwcore_dpi_byte(index) >= 0; index++) result.push_back(unsigned'(8'(lzwcore_dpi_byte(index))));
        return status == 0;
    endfunction

    // Does what `lzwcore simulate` does with a file, on a fresh core of this kind.
    function automatic bit lzw_run(chandle core, bytes_t data, output bytes_t result, output longint cycles);
        lzw_load(data);
        return lzw_unload(lzwcore_dpi_run(core, cycles), result);
    endfunction

    function automatic bit lzw_compress(string options, bytes_t data, output bytes_t result);
        lzw_load(data);
        return lzw_unload(lzwcore_dpi_convert(options, 0), result);
    endfunction

    function automatic bit lzw_decompress(string options, bytes_t data, output bytes_t result);
        lzw_load(data);
        return lzw_unload(lzwcore_dpi_convert(options, 1), result);
    endfunction
endpackage
