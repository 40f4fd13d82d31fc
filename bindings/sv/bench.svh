    // The part of a generated bench that is the same for every top: packets, and their check in software.
    // `exchange` sends one packet through an engine.
    import lzwcore_pkg::*;

    initial clk = 1'b0;
    always #5 clk = !clk;

    int unsigned seed = 1, stall_percent = 20;
    longint quiet = 0;
    always @(posedge clk) begin
        quiet <= moves ? 0 : quiet + 1;
        if (quiet > MOST_QUIET_CYCLES) $fatal(1, "the core hangs");
    end

    function automatic int unsigned random_below(int unsigned limit);
        seed = seed * 1664525 + 1013904223;
        return (seed >> 8) % limit;
    endfunction

    function automatic bit goes();
        return random_below(100) >= stall_percent;
    endfunction

    // Stretches of few and of many different bytes.
    function automatic void make_sample(int length, output bytes_t data);
        int unsigned alphabet = 1;
        data.delete();
        for (int index = 0; index < length; index++) begin
            if (index % 3000 == 0) alphabet = 1 << random_below(LITERAL_BITS + 1);
            data.push_back(8'(random_below(alphabet)));
        end
    endfunction

    function automatic void choose_geometry();
        int unsigned sample, pixel;
        sample = 1 << random_below(3);
        pixel = sample * (1 + random_below(8 / sample));
        geometry = {1'(random_below(2)), 3'(sample), 4'(pixel), 24'(pixel * random_below(2 << random_below(7)))};
    endfunction

    // TIFF's predictor 2, a byte at a time from each sample's least significant one.
    function automatic void predict(bytes_t pixels, output bytes_t differences);
        int row, pixel, sample, size, at, difference;
        {row, pixel, sample} = {32'(geometry.row_bytes), 32'(geometry.pixel_bytes), 32'(geometry.sample_bytes)};
        differences = pixels;
        for (int start = 0; row > 0 && start < pixels.size(); start += sample) begin
            size = pixels.size() - start < sample ? pixels.size() - start : sample;
            difference = 0;
            for (int rank = 0; rank < size && start % row >= pixel; rank++) begin
                at = start + (geometry.big_endian ? size - 1 - rank : rank);
                difference = int'(pixels[at]) - int'(pixels[at-pixel]) - (difference < 0 ? 1 : 0);
                differences[at] = difference[7:0];
            end
        end
    endfunction

    function automatic void expect_bytes(bytes_t found, bytes_t wanted, string what);
        if (found.size() != wanted.size()) $fatal(1, "%s: %0d bytes, not %0d", what, found.size(), wanted.size());
        for (int index = 0; index < found.size(); index++) begin
            if (found[index] != wanted[index]) $fatal(1, "%s: byte %0d differs", what, index);
        end
    endfunction

    // A core sees no frame, so the software's is taken off its file, or put round the core's output.
    task automatic check(bytes_t plain);
        bytes_t differences, file, payload, result, framed;
        if (PREDICTS) choose_geometry();
        predict(plain, differences);
        if (!lzw_compress(STREAM_OPTIONS, differences, file)) $fatal(1, "lzwcore: %s", lzwcore_message());
        payload.delete();
        framed.delete();
        if (DECODES) begin
            for (int index = HEADER_BYTES; index < file.size() - TRAILER_BYTES; index++) payload.push_back(file[index]);
            exchange(1'b1, payload, plain.size(), result);
            expect_bytes(result, plain, "the decoder's output");
        end
        if (ENCODES) begin
            exchange(1'b0, plain, 2 * file.size() + 2 * plain.size(), payload);
            for (int index = 0; index < HEADER_BYTES; index++) framed.push_back(file[index]);
            for (int index = 0; index < payload.size(); index++) framed.push_back(payload[index]);
            for (int index = file.size() - TRAILER_BYTES; index < file.size(); index++) framed.push_back(file[index]);
            if (!lzw_decompress(STREAM_OPTIONS, framed, result)) $fatal(1, "the encoder's output: %s", lzwcore_message());
            expect_bytes(result, differences, "the encoder's output, decompressed");
        end
    endtask

    bytes_t data;
    string path;
    int file_handle;
    initial begin
        void'($value$plusargs("seed=%d", seed));
        void'($value$plusargs("stall=%d", stall_percent));
        if (stall_percent > 99) $fatal(1, "+stall: must be 0 to 99");
        rst = 1'b1;
        repeat (2) @(negedge clk);
        rst = 1'b0;
        if ($value$plusargs("input=%s", path)) begin
            file_handle = $fopen(path, "rb");
            if (file_handle == 0) $fatal(1, "cannot read %s", path);
            for (int next = $fgetc(file_handle); next >= 0; next = $fgetc(file_handle)) data.push_back(next[7:0]);
            check(data);
        end else begin
            for (int round = 0; round < 30; round++) begin
                make_sample(round < 24 ? round : LONGEST_SAMPLE, data);
                check(data);
            end
        end
        $display("PASS: %0d cycles in lock step with the model", $time / 10);
        $finish;
    end
