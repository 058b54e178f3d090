// The memory port (sim/units/memory_port.h) and its write buffer. It carries one transaction at a
// time, and does not know the memory's latency: each eight bytes move when `memory_beat_i` says.
//
//   clock            c        c+1 ...                  the last beat   the next
//   transfer_i     start
//   memory_valid_o            1 ...................... 1               0, and the machine goes on
module memory_port (
    input logic clk_i,
    input logic rst_ni,

    input  chip::transfer_t transfer_i,
    input  chip::word_t     word_i,     // for PARTY_WORD to write
    output logic            waits_o,
    output chip::beat_t     beat_o,
    output chip::word_t     loaded_o,
    output logic            refused_o,

    input  chip::word_t  dstack_i,
    input  chip::word_t  istack_i,
    input  logic [511:0] victim_i,
    input  logic [24:0]  victim_line_i,
    // A transfer would begin in this clock, and take the victim.
    output logic         free_o,
    output logic         overdue_o,      // one of the data cache's that has had to wait does so

    output logic        memory_valid_o,
    output logic        memory_writes_o,
    output logic [63:0] memory_address_o,
    output logic [6:0]  memory_bytes_o,
    output logic [63:0] memory_data_o,
    input  logic        memory_beat_i,
    input  logic [63:0] memory_data_i,
    input  logic        memory_error_i
);
  chip::transfer_t queued_q, wanted, next, current_q;  // `current_q.start` holds while it lasts
  logic [2:0] index_q;
  chip::word_t word_q;
  logic [511:0] buffer_q;
  logic [24:0] buffer_line_q;
  logic buffered_q;  // the buffer's transaction has yet to begin

  logic launches, last;
  logic [6:0] last_byte;
  assign wanted = queued_q.start ? queued_q : transfer_i;
  assign free_o = !current_q.start && !buffered_q;
  assign launches = free_o && wanted.start;
  assign overdue_o = free_o && queued_q.start && queued_q.party == chip::PARTY_DCACHE;
  assign waits_o = queued_q.start || (current_q.start && current_q.party != chip::PARTY_BUFFER);
  assign last_byte = current_q.bytes - 7'd1;
  assign last = index_q == last_byte[5:3];

  always_comb begin
    next = wanted;
    next.start = wanted.start && wanted.bytes != 0;
    if (buffered_q) begin
      next.start   = 1'b1;
      next.writes  = 1'b1;
      next.party   = chip::PARTY_BUFFER;
      next.bytes   = 7'd64;
      next.address = chip::MAP_CELLS | {33'd0, buffer_line_q, 6'd0};
    end
  end

  always_comb begin
    beat_o.moves  = current_q.start && memory_beat_i;
    beat_o.writes = current_q.writes;
    beat_o.party  = current_q.start ? current_q.party : chip::PARTY_BUFFER;
    beat_o.index  = index_q;
    beat_o.data   = memory_data_i;
  end

  assign memory_valid_o = current_q.start;
  assign memory_writes_o = current_q.writes;
  assign memory_address_o = current_q.address;
  assign memory_bytes_o = current_q.bytes;
  always_comb begin
    case (current_q.party)
      chip::PARTY_DSTACK: memory_data_o = dstack_i;
      chip::PARTY_ISTACK: memory_data_o = istack_i;
      chip::PARTY_BUFFER: memory_data_o = buffer_q[index_q*64+:64];
      default: memory_data_o = word_q;
    endcase
  end

  always_ff @(posedge clk_i) begin
    if (!waits_o) word_q <= word_i;
    queued_q <= wanted;
    queued_q.start <= wanted.start && !launches;
    if (!current_q.start) begin
      current_q <= next;
      index_q <= 3'd0;
      buffered_q <= launches && wanted.evicts;
      if (!buffered_q) {buffer_q, buffer_line_q} <= {victim_i, victim_line_i};
    end else if (memory_beat_i) begin
      index_q <= index_q + 3'd1;
      if (last) current_q.start <= 1'b0;
      if (current_q.party == chip::PARTY_WORD) begin
        refused_o <= memory_error_i;
        if (!current_q.writes) loaded_o <= memory_data_i;
      end
    end
    if (!rst_ni) begin
      queued_q.start <= 1'b0;
      current_q.start <= 1'b0;
      buffered_q <= 1'b0;
    end
  end

  logic unused;
  assign unused = ^{last_byte, current_q.evicts};
endmodule
