// The instruction cache (sim/units/caches.h): direct-mapped, with a line of 16 words in eight
// arrays. Their outputs are the line buffer.
module instruction_cache #(
    parameter int SIZE = 16384
) (
    input logic clk_i,
    input logic rst_ni,

    input  logic         look_i,
    input  logic [ 19:0] line_i,
    output logic         present_o,  // from the clock after `look_i`
    output logic [511:0] codes_o,
    input  logic         uses_i,     // the line is wanted in this clock
    output logic         fetched_o,  // for the first time

    input  logic            miss_i,
    output chip::transfer_t transfer_o,
    input  chip::beat_t     beat_i
);
  localparam int INDEX = $clog2(SIZE / 64);

  logic [19:0] line_q;
  logic [SIZE/64-1:0] valid_q;
  logic new_q;  // the line has been looked up, and not yet used

  logic arrives;
  logic [INDEX-1:0] index;
  logic [19-INDEX:0] tag;
  assign arrives = beat_i.party == chip::PARTY_ICACHE;
  assign index = arrives ? line_q[INDEX-1:0] : line_i[INDEX-1:0];

  cache_array #(.ADDRESS_BITS(INDEX), .BITS(20 - INDEX)) u_tags (
      .clk_i,
      .enable_i (look_i || (arrives && beat_i.moves)),
      .write_i  (arrives),
      .address_i(index),
      .data_i   (line_q[19:INDEX]),
      .data_o   (tag)
  );

  for (genvar word = 0; word < 8; word++) begin : g_words
    cache_array #(.ADDRESS_BITS(INDEX), .BITS(64)) u_array (
        .clk_i,
        .enable_i (look_i || (arrives && beat_i.moves && beat_i.index == word)),
        .write_i  (arrives),
        .address_i(index),
        .data_i   (beat_i.data),
        .data_o   (codes_o[64*word+:64])
    );
  end

  assign present_o = valid_q[line_q[INDEX-1:0]] && tag == line_q[19:INDEX];
  assign fetched_o = uses_i && new_q;

  always_comb begin
    transfer_o = '0;
    transfer_o.start = miss_i;
    transfer_o.party = chip::PARTY_ICACHE;
    transfer_o.bytes = 7'd64;
    transfer_o.address = {38'd0, line_q, 6'd0};
  end

  always_ff @(posedge clk_i) begin
    if (look_i) line_q <= line_i;
    if (look_i || uses_i) new_q <= look_i;
    if (arrives) valid_q <= valid_q | {{(SIZE / 64 - 1) {1'b0}}, 1'b1} << index;
    if (!rst_ni) begin
      valid_q <= '0;
      new_q   <= 1'b0;
    end
  end

  logic unused;
  assign unused = beat_i.writes;
endmodule
