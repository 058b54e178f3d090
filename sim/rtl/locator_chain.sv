// Takes a locator out of the chain that starts at its home (sim/units/locator_chain.h). The mixer
// finds the home first. From then until the locator is out, every clock is this unit's.
module locator_chain (
    input logic clk_i,
    input logic rst_ni,

    input  logic        detach_i,      // the granted cell is the locator
    input  logic        allocating_i,  // and a take has met it
    input  logic        mixing_i,
    input  logic [31:0] mixed_i,
    output logic        busy_o,
    output logic        timed_o,       // the clock is part of that take's time

    input  logic          active_i,
    input  logic          go_i,
    input  chip::busses_t busses_i,
    output chip::effect_t effect_o
);
  chip::number_t locator_q, successor_q, at_q;
  logic detaching_q, at_home_q, allocating_q;

  logic [191:0] body;
  chip::number_t next;
  assign body = busses_i.contents.body;
  assign next = at_home_q ? busses_i.contents.chain : body[chip::LOCATOR_CHAIN+:26];
  assign busy_o = detaching_q && !(at_home_q && mixed_i[25:0] == locator_q);
  assign timed_o = allocating_q && detaching_q && (mixing_i || busy_o);

  always_comb begin
    effect_o = '0;
    if (busy_o) begin
      effect_o.stall = tables::STALL_HEAP;
      effect_o.reach = chip::access(at_home_q ? mixed_i[25:0] : at_q);
      effect_o.link  = successor_q;
      effect_o.body  = {body[191:128], 6'd0, successor_q, body[95:0]};
      if (busses_i.granted && next == locator_q) begin
        if (at_home_q) effect_o.header = chip::HEADER_CHAIN;
        else effect_o.write = 1'b1;
      end
    end
  end

  always_ff @(posedge clk_i) begin
    if (!busy_o && active_i) begin
      detaching_q <= detach_i;
      allocating_q <= allocating_i;
      locator_q <= busses_i.number;
      successor_q <= body[chip::LOCATOR_CHAIN+:26];
      at_home_q <= 1'b1;
    end else if (go_i && busses_i.granted) begin
      detaching_q <= next != locator_q;
      at_q <= next;
      at_home_q <= 1'b0;
    end
    if (!rst_ni) detaching_q <= 1'b0;
  end

  logic unused;
  assign unused = ^{busses_i, mixed_i, body};
endmodule
