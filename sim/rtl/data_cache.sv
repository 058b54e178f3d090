// The data cache (sim/units/caches.h): direct-mapped and write-back, with a line of two cells in
// eight arrays. An access gives its address in one clock and has its cell in the next, in which it
// may change it. The unit that asked takes that for a hit; on a miss its effect is withheld.
module data_cache #(
    parameter int SIZE = 16384
) (
    input logic clk_i,
    input logic rst_ni,

    input logic          asks_i,
    input chip::number_t number_i,
    input logic          fresh_i,   // the line has never been used, and need not be read

    output logic          granted_o,
    output logic          hit_o,
    output chip::number_t number_o,
    output chip::cell_t   contents_o,
    input  logic          active_i,
    input  logic          write_i,
    input  chip::cell_t   contents_i,

    output chip::transfer_t transfer_o,
    output logic            clears_o,
    input  logic            port_free_i,
    input  logic            overdue_i,   // the port now begins on a transfer that it had queued
    output logic [511:0]    victim_o,
    output logic [24:0]     victim_line_o,
    input  chip::beat_t     beat_i
);
  localparam int INDEX = $clog2(SIZE / 64);

  logic granted_q, fresh_q;
  chip::number_t number_q;
  logic [SIZE/64-1:0] valid_q;

  logic [INDEX-1:0] index;
  logic [24-INDEX:0] tag;
  logic valid, dirty, misses, replaces, arrives;
  assign index = granted_q ? number_q[INDEX:1] : number_i[INDEX:1];
  assign valid = valid_q[number_q[INDEX:1]];
  assign hit_o = valid && tag == number_q[25:INDEX+1];
  assign misses = active_i && granted_q && !hit_o;
  assign replaces = overdue_i || (misses && (port_free_i || !transfer_o.start));
  assign arrives = beat_i.party == chip::PARTY_DCACHE && beat_i.moves;
  assign clears_o = misses && fresh_q;

  cache_array #(.ADDRESS_BITS(INDEX), .BITS(26 - INDEX)) u_tags (
      .clk_i,
      .enable_i (!granted_q || write_i || replaces),
      .write_i  (granted_q),
      .address_i(index),
      .data_i   ({hit_o, number_q[25:INDEX+1]}),
      .data_o   ({dirty, tag})
  );

  logic [255:0] written;
  always_comb begin
    if (hit_o && active_i) written = contents_i;
    else written = fresh_q ? 256'd0 : {4{beat_i.data}};
  end

  for (genvar word = 0; word < 8; word++) begin : g_words
    cache_array #(.ADDRESS_BITS(INDEX), .BITS(64)) u_array (
        .clk_i,
        .enable_i(!granted_q || (write_i && number_q[0] == (word >= 4)) || (replaces && fresh_q) ||
                  (arrives && beat_i.index == word)),
        .write_i(granted_q),
        .address_i(index),
        .data_i(written[64*(word%4)+:64]),
        .data_o(victim_o[64*word+:64])
    );
  end

  assign granted_o = granted_q;
  assign number_o = number_q;
  assign contents_o = number_q[0] ? victim_o[511:256] : victim_o[255:0];
  assign victim_line_o = {tag, number_q[INDEX:1]};

  always_comb begin
    transfer_o = '0;
    transfer_o.evicts = valid && dirty;
    transfer_o.start = !fresh_q || transfer_o.evicts;
    transfer_o.party = chip::PARTY_DCACHE;
    transfer_o.bytes = fresh_q ? 7'd0 : 7'd64;
    transfer_o.address = chip::MAP_CELLS | {33'd0, number_q[25:1], 6'd0};
  end

  always_ff @(posedge clk_i) begin
    if (!granted_q) begin
      granted_q <= asks_i;
      number_q  <= number_i;
      fresh_q   <= fresh_i;
    end else if (active_i && hit_o) granted_q <= 1'b0;
    if (replaces) valid_q <= valid_q | {{(SIZE / 64 - 1) {1'b0}}, 1'b1} << number_q[INDEX:1];
    if (!rst_ni) begin
      granted_q <= 1'b0;
      valid_q   <= '0;
    end
  end

  logic unused;
  assign unused = beat_i.writes;
endmodule
