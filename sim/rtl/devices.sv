// `port@` and `port!` (sim/units/devices.h), with the cycle counter and the regions' ports.
module devices (
    input logic clk_i,
    input logic rst_ni,

    input  logic          selected_i,
    input  logic          go_i,
    input  chip::busses_t busses_i,
    output chip::effect_t effect_o
);
  localparam logic [62:0] PORT_CLOCK = 63'd2, PORT_REGION = 63'd3, PORT_ENTER = 63'd6, PORT_LEAVE = 63'd7;

  logic [62:0] clock_q;  // the number of this clock, from 1
  logic asked_q;

  logic stores, is_clock, is_switch, is_mark, on_chip, refused;
  chip::word_t address, datum, loaded;
  assign stores = busses_i.opcode == tables::OP_STORE;
  assign address = busses_i.top0;
  assign datum = busses_i.top1;
  assign loaded = busses_i.loaded;
  assign is_clock = address[63:1] == PORT_CLOCK;
  assign is_switch = address[63:1] == PORT_REGION;
  assign is_mark = address[63:1] == PORT_ENTER || address[63:1] == PORT_LEAVE;
  assign on_chip = is_clock || is_switch || is_mark;
  assign refused = on_chip ? stores == is_clock : busses_i.refused;

  always_comb begin
    effect_o = '0;
    if (selected_i) begin
      effect_o.stall = tables::STALL_DEVICE;
      effect_o.address = {1'b1, address[63:1]};
      effect_o.set2 = {datum[63], datum[63:1]};
      effect_o.set0 = {on_chip ? clock_q : loaded[62:0], 1'b0};
      {effect_o.change, effect_o.sets} = stores ? {-6'd2, 3'b000} : {6'd0, 3'b001};
      if (address[0] || (stores && datum[0])) effect_o.trap = tables::TRAP_TYPE;
      else if (!on_chip && !asked_q) {effect_o.reads, effect_o.writes} = {!stores, stores};
      else if (refused) begin
        effect_o.trap  = tables::TRAP_DEVICE;
        effect_o.found = {address[63], address[63:1]};
      end else if (!stores && !on_chip && loaded[63] != loaded[62]) begin
        effect_o.trap = tables::TRAP_OVERFLOW;
      end else begin
        {effect_o.done, effect_o.moves} = 2'b11;
        effect_o.events.region_begins = is_switch && datum != 0;
        effect_o.events.region_ends = is_switch && datum == 0;
      end
    end
  end

  always_ff @(posedge clk_i) begin
    clock_q <= clock_q + 63'd1;
    if (selected_i && go_i) asked_q <= !effect_o.done;
    if (!rst_ni) begin
      clock_q <= 63'd1;
      asked_q <= 1'b0;
    end
  end

  logic unused;
  assign unused = ^busses_i;
endmodule
