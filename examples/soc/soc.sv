// A RISC-V system: picorv32, RAM, and the accelerator with a port of its own on that RAM.
// board.h has the addresses.
`timescale 1ns / 1ns
module soc;
    localparam RAM_BITS = 24, INPUT = 32'h0010_0000;
    localparam [3:0] RAM = 4'h0, ACCELERATOR = 4'h4, HOST = 4'h8;

    logic clk = 1'b0, rst = 1'b1;
    always #5 clk = !clk;
    initial #22 rst = 1'b0;

    logic [7:0] ram[1 << RAM_BITS];

    function automatic [31:0] read_word(input [RAM_BITS-1:0] address);
        return {ram[address+3], ram[address+2], ram[address+1], ram[address]};
    endfunction

    // The CPU has one access under way at a time, so the address alone chooses who answers.
    wire [31:0] awaddr, wdata, araddr, s_axil_rdata;
    wire [3:0] wstrb;
    wire awvalid, wvalid, bready, arvalid, rready, trap;
    wire s_axil_awready, s_axil_wready, s_axil_bvalid, s_axil_arready, s_axil_rvalid;
    wire writes_device = awaddr[31:28] == ACCELERATOR, reads_device = araddr[31:28] == ACCELERATOR;
    logic has_written = 1'b0, has_read = 1'b0;
    logic [31:0] read_value;

    picorv32_axi #(
        .ENABLE_FAST_MUL(1),
        .ENABLE_DIV(1),
        .BARREL_SHIFTER(1)
    ) cpu (
        .clk,
        .resetn(!rst),
        .trap,
        .mem_axi_awvalid(awvalid),
        .mem_axi_awready(!writes_device || s_axil_awready),
        .mem_axi_awaddr(awaddr),
        .mem_axi_wvalid(wvalid),
        .mem_axi_wready(!writes_device || s_axil_wready),
        .mem_axi_wdata(wdata),
        .mem_axi_wstrb(wstrb),
        .mem_axi_bvalid(has_written || s_axil_bvalid),
        .mem_axi_bready(bready),
        .mem_axi_arvalid(arvalid),
        .mem_axi_arready(!reads_device || s_axil_arready),
        .mem_axi_araddr(araddr),
        .mem_axi_rvalid(has_read || s_axil_rvalid),
        .mem_axi_rready(rready),
        .mem_axi_rdata(has_read ? read_value : s_axil_rdata),
        .pcpi_wr(1'b0),
        .pcpi_rd(32'd0),
        .pcpi_wait(1'b0),
        .pcpi_ready(1'b0),
        .irq(32'd0)
    );

    // The accelerator's port on the RAM: a read burst and a write burst at a time.
    wire [31:0] m_axi_awaddr, m_axi_wdata, m_axi_araddr;
    wire [7:0] m_axi_arlen;
    wire [3:0] m_axi_wstrb;
    wire m_axi_awvalid, m_axi_wvalid, m_axi_wlast, m_axi_bready, m_axi_arvalid, m_axi_rready;
    logic is_writing = 1'b0, is_answering = 1'b0, is_reading = 1'b0;
    logic [31:0] write_address, read_address;
    logic [7:0] beats_left;

    // The firmware polls, so irq is left open.
    lzw_accelerator accelerator (
        .clk,
        .rst,
        .s_axil_awaddr(awaddr[11:0]),
        .s_axil_awprot(3'd0),
        .s_axil_awvalid(awvalid && writes_device),
        .s_axil_awready,
        .s_axil_wdata(wdata),
        .s_axil_wstrb(wstrb),
        .s_axil_wvalid(wvalid && writes_device),
        .s_axil_wready,
        .s_axil_bvalid,
        .s_axil_bready(bready),
        .s_axil_araddr(araddr[11:0]),
        .s_axil_arprot(3'd0),
        .s_axil_arvalid(arvalid && reads_device),
        .s_axil_arready,
        .s_axil_rdata,
        .s_axil_rvalid,
        .s_axil_rready(rready),
        .m_axi_awaddr,
        .m_axi_awvalid,
        .m_axi_awready(!is_writing && !is_answering),
        .m_axi_wdata,
        .m_axi_wstrb,
        .m_axi_wlast,
        .m_axi_wvalid,
        .m_axi_wready(is_writing),
        .m_axi_bid(1'b0),
        .m_axi_bresp(2'd0),
        .m_axi_bvalid(is_answering),
        .m_axi_bready,
        .m_axi_araddr,
        .m_axi_arlen,
        .m_axi_arvalid,
        .m_axi_arready(!is_reading),
        .m_axi_rid(1'b0),
        .m_axi_rdata(read_word(read_address[RAM_BITS-1:0])),
        .m_axi_rresp(2'd0),
        .m_axi_rlast(beats_left == 0),
        .m_axi_rvalid(is_reading),
        .m_axi_rready
    );

    always @(posedge clk) if (!rst) begin
        if (!is_reading) begin
            {is_reading, read_address, beats_left} <= {m_axi_arvalid, m_axi_araddr, m_axi_arlen};
        end else if (m_axi_rready) begin
            {is_reading, read_address, beats_left} <= {beats_left != 0, read_address + 32'd4, beats_left - 8'd1};
        end
        if (is_answering) begin
            is_answering <= !m_axi_bready;
        end else if (!is_writing) begin
            {is_writing, write_address} <= {m_axi_awvalid, m_axi_awaddr};
        end else if (m_axi_wvalid) begin
            for (int lane = 0; lane < 4; lane++) begin
                if (m_axi_wstrb[lane]) ram[write_address+lane] <= m_axi_wdata[8*lane+:8];
            end
            {is_writing, is_answering, write_address} <= {!m_axi_wlast, m_axi_wlast, write_address + 32'd4};
        end
    end

    // The host: it loads the RAM, and gives the firmware a console and files.
    int input_size, file, accelerator_file, software_file;
    initial begin
        file = $fopen("firmware.bin", "rb");
        if ($fread(ram, file, 0) == 0) $fatal(1, "no firmware");
        file = $fopen("input", "rb");
        input_size = $fread(ram, file, INPUT);
        accelerator_file = $fopen("accelerator.out", "wb");
        software_file = $fopen("software.Z", "wb");
    end

    always @(posedge clk) if (!rst) begin
        has_read <= arvalid && !reads_device;
        read_value <= araddr[31:28] == HOST ? input_size : read_word(araddr[RAM_BITS-1:0]);
        has_written <= awvalid && !writes_device;
        for (int lane = 0; lane < 4; lane++) begin
            if (awvalid && awaddr[31:28] == RAM && wstrb[lane]) ram[awaddr+lane] <= wdata[8*lane+:8];
        end
        if (trap) $fatal(1, "the CPU has trapped");
        if (awvalid && awaddr[31:28] == HOST) begin
            case (awaddr[3:2])
                0: $write("%c", wdata[7:0]);
                1: $fwrite(accelerator_file, "%c", wdata[7:0]);
                2: $fwrite(software_file, "%c", wdata[7:0]);
                3: begin
                    if (wdata == 0) file = $fopen("passed", "w");
                    $fclose(accelerator_file);
                    $fclose(software_file);
                    $finish;
                end
            endcase
        end
    end
endmodule
