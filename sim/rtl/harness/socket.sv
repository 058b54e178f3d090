// The chip on its board. The memory's outputs are registers, so the harness gives each beat a clock
// ahead, and Verilator need work the chip's logic out only once in a clock.
module socket #(
    parameter int PERM_WIDTH = 16,
    parameter int DSTACK_CAPACITY = 64,
    parameter int ISTACK_CAPACITY = 256,
    parameter int ISTACK_SHIFT = 16,
    parameter int ANCHOR_LEVELS = 64,
    parameter int ANCHOR_PER_SCOPE = 4,
    parameter int ICACHE_SIZE = 16384,
    parameter int DCACHE_SIZE = 16384,
    parameter int ALU_LANES = 4
) (
    input logic clk_i,
    input logic rst_ni,

    output logic        memory_valid_o,
    output logic        memory_writes_o,
    output logic [63:0] memory_address_o,
    output logic [6:0]  memory_bytes_o,
    output logic [63:0] memory_data_o,
    input  logic        next_beat_i,
    input  logic [63:0] next_data_i,
    input  logic        next_error_i,

    output chip::status_t status_o,
    output logic [287:0]  sizes_o   // the parameters, the first lowest
);
  function automatic logic fits(input int size, input int least, input int most);
    fits = size >= least && size <= most && (size & (size - 1)) == 0;
  endfunction

  if (!fits(DSTACK_CAPACITY, 8, 1024) || !fits(PERM_WIDTH, 2, DSTACK_CAPACITY / 2) ||
      !fits(ISTACK_CAPACITY, 8, 1024) || !fits(ISTACK_SHIFT, 4, 16) || !fits(ALU_LANES, 1, 8) ||
      !fits(ICACHE_SIZE, 128, 1 << 20) || !fits(DCACHE_SIZE, 128, 1 << 20) ||
      ANCHOR_LEVELS < 1 || ANCHOR_PER_SCOPE < 1) begin : g_refused
    $error("The Verilog cannot have these sizes: see docs/hardware.md.");
  end

  logic reset_q, beat_q, error_q;
  logic [63:0] data_q;
  always_ff @(posedge clk_i) begin
    {reset_q, beat_q, data_q, error_q} <= {!rst_ni, next_beat_i, next_data_i, next_error_i};
  end

  assign sizes_o = {
    ALU_LANES, DCACHE_SIZE, ICACHE_SIZE, ANCHOR_PER_SCOPE, ANCHOR_LEVELS, ISTACK_SHIFT,
    ISTACK_CAPACITY, DSTACK_CAPACITY, PERM_WIDTH
  };

  rondo #(
      .PERM_WIDTH(PERM_WIDTH),
      .DSTACK_CAPACITY(DSTACK_CAPACITY),
      .ISTACK_CAPACITY(ISTACK_CAPACITY),
      .ISTACK_SHIFT(ISTACK_SHIFT),
      .ANCHOR_LEVELS(ANCHOR_LEVELS),
      .ANCHOR_PER_SCOPE(ANCHOR_PER_SCOPE),
      .ICACHE_SIZE(ICACHE_SIZE),
      .DCACHE_SIZE(DCACHE_SIZE),
      .ALU_LANES(ALU_LANES)
  ) u_rondo (
      .clk_i,
      .rst_ni(!reset_q),
      .memory_valid_o,
      .memory_writes_o,
      .memory_address_o,
      .memory_bytes_o,
      .memory_data_o,
      .memory_beat_i(beat_q),
      .memory_data_i(data_q),
      .memory_error_i(error_q),
      .status_o
  );
endmodule
