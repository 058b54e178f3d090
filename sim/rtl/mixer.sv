// The mixer (sim/units/mixer.h): one multiplier, used two or three times over. A multiplication
// takes a clock to reduce its rows to two, and another to add them.
module mixer (
    input logic clk_i,
    input logic rst_ni,

    input  logic          start_i,
    input  logic          home_i,        // a locator's home, and not only a hash
    input  chip::word_t   seed_i,
    input  chip::word_t   value_i,
    input  chip::number_t first_cell_i,
    input  chip::number_t heap_cells_i,
    output logic          busy_o,
    output logic [31:0]   mixed_o
);
  localparam logic [63:0] FIRST = 64'h9e37_79b9_7f4a_7c15, SECOND = 64'hbf58_476d_1ce4_e5b9;

  logic [2:0] step_q;
  logic busy_q, home_q;
  chip::word_t factor_q, constant_q, addend_q, sum;
  logic [129:0] rows_q;

  assign sum = rows_q[63:0] + rows_q[128:65];
  assign busy_o = busy_q;

  always_ff @(posedge clk_i) begin
    if (!busy_q) begin
      busy_q <= start_i;
      home_q <= home_i;
      step_q <= 3'd0;
      factor_q <= value_i ^ value_i >> 32;
      constant_q <= FIRST;
      addend_q <= seed_i;
    end else begin
      step_q <= step_q + 3'd1;
      case (step_q)
        3'd1: {factor_q, constant_q, addend_q} <= {sum ^ sum >> 29, SECOND, 64'd0};
        3'd3, 3'd5: begin
          factor_q <= sum >> 32;
          constant_q <= {38'd0, heap_cells_i};
          addend_q <= {6'd0, first_cell_i, 32'd0};
          mixed_o <= sum[63:32];
          busy_q <= home_q && step_q == 3'd3;
        end
        default: rows_q <= numbers::product({1'b0, factor_q}, {1'b0, constant_q}, {1'b0, addend_q});
      endcase
    end
    if (!rst_ni) busy_q <= 1'b0;
  end

  logic unused;
  assign unused = rows_q[64] ^ rows_q[129];
endmodule
