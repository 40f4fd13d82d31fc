// A user of the package: runs the file +input on the core +options, and prints the cycles and the bytes.
module client;
    import lzwcore_pkg::*;

    initial begin
        string options, path;
        bytes_t data, result;
        longint cycles;
        int file;
        void'($value$plusargs("options=%s", options));
        void'($value$plusargs("input=%s", path));
        file = $fopen(path, "rb");
        for (int next = $fgetc(file); next >= 0; next = $fgetc(file)) data.push_back(8'(next));
        if (!lzw_run(lzw_new(options), data, result, cycles)) $fatal(1, "%s", lzwcore_message());
        $write("%0d ", cycles);
        for (int index = 0; index < result.size(); index++) $write("%02x", result[index]);
        $display();
        $finish;
    end
endmodule
