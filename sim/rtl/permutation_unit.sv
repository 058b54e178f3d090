// The permutation unit (sim/units/permutation_unit.h): a network across the top WIDTH registers,
// and one exchange a clock for what lies deeper.
//
// A roll is held as three blocks of places, which the network puts in the opposite order:
//
//   reach ...[ to go on top ]... middle ...[ to stay between ]... near ...[ to sink ]... 0
module permutation_unit #(
    parameter int WIDTH = 16
) (
    input logic clk_i,
    input logic rst_ni,

    input  logic          selected_i,
    input  logic          go_i,
    input  chip::busses_t busses_i,
    output chip::effect_t effect_o,
    output chip::depth_t  count_o,     // of a `roll-by` that has taken it, or 0

    input  logic [WIDTH*64-1:0] top_i,
    output logic [WIDTH-1:0]    sets_o,
    output logic [WIDTH*64-1:0] words_o,

    output chip::place_t place0_o,
    output chip::place_t place1_o,
    input  chip::word_t  deep0_i,
    input  chip::word_t  deep1_i
);
  localparam int BITS = $clog2(WIDTH);

  logic loaded_q;
  chip::depth_t count_q, reach_q, near_q, middle_q, index0_q, index1_q;
  logic [63:0] sources_q;
  // The two words that are off chip have been read; are to be written.
  logic [1:0] held_q, written_q;
  chip::word_t buffer0_q, buffer1_q;

  // What is left to do.
  logic [7:0] opcode;
  logic rolls;
  chip::word_t operand, top;
  chip::depth_t reach, near, middle;
  logic [63:0] sources;
  assign opcode = busses_i.opcode;
  assign operand = busses_i.operand;
  assign top = busses_i.top0;
  assign rolls = opcode != tables::OP_PERMUTE && opcode != tables::OP_PERMUTE_WIDE;
  assign sources = loaded_q ? sources_q : chip::sources_of(opcode[0], operand);
  assign count_o = count_q;
  always_comb begin
    case (opcode)
      tables::OP_ROLL: reach = {1'b0, operand[23:0]};
      tables::OP_ROLL_BY: reach = count_q;
      tables::OP_ROTATE: reach = {13'd0, operand[11:0]};
      default: reach = {20'd0, chip::reach_of(chip::sources_of(opcode[0], operand))};
    endcase
    case (opcode)
      tables::OP_ROTATE: near = {13'd0, operand[11:0] - operand[23:12]};
      tables::OP_ROLL_BY: near = count_q - 25'd1;
      default: near = {1'b0, operand[23:0] - 24'd1};
    endcase
    middle = near;
    if (loaded_q) {reach, near, middle} = {reach_q, near_q, middle_q};
  end

  // The network.
  logic [BITS:0] on_top, not_sunk;
  logic [BITS-1:0] source;
  logic [WIDTH*BITS-1:0] settings;
  assign on_top = reach[BITS:0] - middle[BITS:0];
  assign not_sunk = reach[BITS:0] - near[BITS:0];
  always_comb begin
    {sets_o, settings, source} = '0;
    if (selected_i) begin
      for (int place = 0; place < WIDTH; place++) begin
        source = place[BITS-1:0];
        if (!rolls) source = BITS'(sources[4*(place%16)+:4]);
        else if (place[BITS:0] < on_top) source = source + middle[BITS-1:0];
        else if (place[BITS:0] < not_sunk) source = source + (near[BITS-1:0] - on_top[BITS-1:0]);
        else source = source - not_sunk[BITS-1:0];
        settings[BITS*place+:BITS] = source;
        sets_o[place] =
            (opcode != tables::OP_ROLL_BY || count_q != 0) && place[BITS:0] < reach[BITS:0];
      end
    end
  end
  for (genvar place = 0; place < WIDTH; place++) begin : g_network
    assign words_o[64*place+:64] = top_i[settings[BITS*place+:BITS]*64+:64];
  end

  // One exchange: the deepest word that is not in place, and the one that belongs there.
  chip::depth_t first, second, index0, index1;
  logic [1:0] off_chip;
  logic [3:0] partner;
  chip::word_t word0, word1;
  assign first = reach - 25'd1;
  assign partner = sources[first[3:0]*4+:4];
  assign second = rolls ? near - 25'd1 : {21'd0, partner};
  assign off_chip = {rolls ? near > {14'd0, busses_i.on_chip} : {7'd0, partner} >= busses_i.on_chip,
                     reach > {14'd0, busses_i.on_chip}};
  assign index0 = busses_i.depth - reach;
  assign index1 = busses_i.depth + ~second;
  assign place0_o = first[10:0];
  assign place1_o = second[10:0];
  assign word0 = held_q[1] ? buffer0_q : held_q[0] ? busses_i.loaded : deep0_i;
  assign word1 = held_q[1] ? busses_i.loaded : deep1_i;

  logic counts, exchanges;
  assign counts = opcode == tables::OP_ROLL_BY && count_q == 0;
  always_comb begin
    effect_o  = '0;
    exchanges = 1'b0;
    if (selected_i) begin
      effect_o.stall = tables::STALL_DSTACK;
      if (counts) begin
        {effect_o.stall, effect_o.change} = {tables::STALL_PERMUTE, -6'd1};
        if (top[0] || top[63] || top == 0) effect_o.trap = tables::TRAP_TYPE;
        else if (top[63:26] != 0 || top[25:1] >= busses_i.depth) begin
          effect_o.trap = tables::TRAP_UNDERFLOW;
          {effect_o.wanted, effect_o.found} = {top >> 1, 39'd0, busses_i.depth - 25'd1};
        end else effect_o.moves = 1'b1;
      end else if (written_q != 0) begin
        effect_o.writes = 1'b1;
        effect_o.address = chip::map_dstack(written_q[0] ? index0_q : index1_q);
        effect_o.set2 = written_q[0] ? buffer0_q : buffer1_q;
      end else if (reach <= WIDTH[24:0]) {effect_o.done, effect_o.moves} = 2'b11;
      else if (off_chip != held_q) begin
        effect_o.reads   = 1'b1;
        effect_o.address = chip::map_dstack(held_q[0] ? index1 : index0);
      end else begin
        exchanges = 1'b1;
        effect_o.stall = tables::STALL_PERMUTE;
        effect_o.pokes = ~held_q;
        {effect_o.set0, effect_o.set1} = {word1, word0};
      end
    end
  end

  always_ff @(posedge clk_i) begin
    if (selected_i && go_i) begin
      if (counts) count_q <= top[25:1];
      if (effect_o.writes) written_q <= {written_q == 2'b11, 1'b0};
      if (effect_o.reads) {held_q, buffer0_q} <= {held_q[0], 1'b1, busses_i.loaded};
      if (exchanges) begin
        {loaded_q, held_q, written_q} <= {1'b1, 2'b00, held_q};
        {buffer0_q, buffer1_q, index0_q, index1_q} <= {word1, word0, index0, index1};
        reach_q <= first;
        if (near == reach) {near_q, middle_q} <= {first, first};
        else if (near == 1) {near_q, middle_q} <= {middle, middle};
        else {near_q, middle_q} <= {second, middle == first ? second : middle};
        for (int place = 0; place < 16; place++) begin
          sources_q[4*place+:4] <=
              sources[4*place+:4] == first[3:0] ? partner : sources[4*place+:4];
        end
      end
      if (effect_o.done) {loaded_q, count_q} <= '0;
    end
    if (!rst_ni) {loaded_q, count_q, held_q, written_q} <= '0;
  end

  logic unused;
  assign unused = ^busses_i;
endmodule
