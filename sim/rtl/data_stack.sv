// The data stack (sim/units/data_stack.h): a shift register whose first places are the busses.
//
//   memory <--spill--  [ CAPACITY-1 ... WIDE ... 3 2 1 0 ]  <--> the units
//           --fill-->        ^               `---------'
//                   two deep ports           the permutation and parallel units
module data_stack #(
    parameter int CAPACITY = 64,
    parameter int WIDE = 16
) (
    input logic clk_i,
    input logic rst_ni,

    // Whether the instruction can start, and what is to be done if not.
    input  logic [7:0]      opcode_i,
    input  logic [63:0]     operand_i,
    input  chip::depth_t    count_i,     // of a `roll-by` that has taken it, or 0
    input  chip::depth_t    limit_i,
    output logic            ready_o,
    input  logic            prepares_i,  // the demand is the instruction's, and not the effect's
    input  logic            adjust_i,
    output logic [4:0]      trap_o,
    output chip::depth_t    need_o,
    output chip::transfer_t transfer_o,

    input logic               go_i,
    input chip::effect_t      effect_i,
    input logic [3:0]         normal_i,     // places that become normal pointers
    input logic [WIDE-1:0]    wide_sets_i,
    input logic [WIDE*64-1:0] wide_i,

    input  chip::place_t place0_i,
    input  chip::place_t place1_i,
    output chip::word_t  deep0_o,
    output chip::word_t  deep1_o,
    input  chip::beat_t  beat_i,

    output logic [WIDE*64-1:0] top_o,
    output chip::depth_t       depth_o,
    output chip::place_t       on_chip_o,
    output logic [2:0]         room_o
);
  localparam int BITS = $clog2(CAPACITY);
  localparam logic [10:0] PLACES = CAPACITY[10:0];
  localparam logic [10:0] LINE = CAPACITY < 16 ? PLACES >> 1 : 11'd8;

  logic [CAPACITY*64-1:0] words_q, words_d, rotated;
  chip::depth_t depth_q;
  chip::place_t on_chip_q;
  logic [BITS-1:0] cursor_q;  // the place of the word that a spill or a fill moves next

  // What the instruction asks for.
  logic [11:0] description;
  logic [2:0] takes, gives, growth;
  chip::depth_t need;
  assign description = tables::describe(opcode_i);
  assign {takes, gives} = description[7:2];
  always_comb begin
    need   = {22'd0, takes};
    growth = gives > takes ? gives - takes : 3'd0;
    case (opcode_i)
      tables::OP_ROLL: need = {1'b0, operand_i[23:0]};
      tables::OP_ROLL_BY: if (count_i != 0) need = count_i;
      tables::OP_ROTATE: need = {13'd0, operand_i[11:0]};
      tables::OP_PERMUTE, tables::OP_PERMUTE_WIDE:
      need = {20'd0, chip::reach_of(chip::sources_of(opcode_i[0], operand_i))};
      tables::OP_FUNCALL: if (operand_i[7:0] == 8'hff) need = 25'd2;
      tables::OP_VEC, tables::OP_GATHER: begin
        need   = {1'b0, operand_i[23:0]};
        growth = {2'd0, operand_i[23:0] == 0};
      end
      tables::OP_SPREAD:
      if (operand_i[23:0] > 1 && operand_i[23:0] <= 6) growth = operand_i[2:0] - 3'd1;
      tables::OP_PAIR_ADD, tables::OP_PAIR_MULTIPLY: need = {20'd0, operand_i[3:0], 1'b0};
      tables::OP_FFT4: need = 25'd8;
      tables::OP_FFT8: need = 25'd16;
      default: ;
    endcase
  end

  // The words that can be pushed before the chip is full, and before the limit.
  chip::place_t free;
  chip::depth_t allowed, spilled;
  logic within_limit;
  assign free = PLACES - on_chip_q;
  assign allowed = limit_i - depth_q;
  assign spilled = depth_q - {14'd0, on_chip_q};
  assign within_limit = allowed[24:3] != 0 || allowed[2:0] >= growth;
  assign ready_o = depth_q >= need && within_limit &&
      (free == {8'd0, growth} || (free > {8'd0, growth} && {14'd0, on_chip_q} >= need));

  // A spill or a fill, for the instruction or for one word of a unit's. Which it would be, and of
  // how many words, does not wait for the unit's effect.
  logic [2:0] extra;
  logic fills;
  chip::place_t most, words;
  assign need_o = prepares_i ? need : {24'd0, on_chip_q == 0};
  assign extra  = prepares_i ? growth : {2'd0, on_chip_q != 0};
  assign fills  = free > {8'd0, extra};
  always_comb begin
    trap_o = tables::TRAP_NONE;
    if (prepares_i ? !within_limit : effect_i.spill && allowed == 0)
      trap_o = tables::TRAP_DSTACK_FULL;
    if (prepares_i ? depth_q < need : depth_q == 0) trap_o = tables::TRAP_UNDERFLOW;
    // An instruction that adds words needs few, and they stay.
    most = fills ? free - {8'd0, extra} : on_chip_q - {8'd0, need_o[2:0]};
    words = most < LINE ? most : LINE;
    if (fills && spilled[24:4] == 0 && spilled[3:0] < words[3:0]) words = {7'd0, spilled[3:0]};
    transfer_o = '0;
    transfer_o.start = trap_o == tables::TRAP_NONE;
    transfer_o.writes = !fills;
    transfer_o.party = chip::PARTY_DSTACK;
    transfer_o.bytes = {words[3:0], 3'd0};
    transfer_o.address =
        chip::map_dstack(fills ? chip::stepped(spilled, -{2'd0, words[3:0]}) : spilled);
  end

  logic moving, arrives;
  logic [BITS-1:0] place0, place1;
  assign moving  = beat_i.party == chip::PARTY_DSTACK;
  assign arrives = moving && beat_i.moves && !beat_i.writes;
  assign place0  = moving ? cursor_q : place0_i[BITS-1:0];
  assign place1  = place1_i[BITS-1:0];
  assign deep0_o = words_q[place0*64+:64];
  assign deep1_o = words_q[place1*64+:64];

  logic [5:0] change;
  logic [2:0] sets;
  logic [1:0] pokes;
  logic [191:0] set;
  logic moves;
  assign change = effect_i.change;
  assign sets = effect_i.sets;
  assign pokes = effect_i.pokes;
  assign set = {effect_i.set2, effect_i.set1, effect_i.set0};
  assign moves = go_i && effect_i.moves;

  rotator #(.PLACES(CAPACITY), .BITS(64)) u_rotator (
      .moves_i (moves),
      .words_i (words_q),
      .amount_i(change),
      .words_o (rotated)
  );

  // An effect either moves words or changes some where they are.
  chip::word_t poke0;
  assign poke0 = moving ? beat_i.data : set[63:0];
  always_comb begin
    words_d = rotated;
    for (int place = 0; place < WIDE; place++) begin
      if (moves && wide_sets_i[place]) words_d[64*place+:64] = wide_i[64*place+:64];
    end
    for (int place = 0; place < 3; place++) begin
      if (moves && sets[place]) words_d[64*place+:64] = set[64*place+:64];
    end
    for (int place = 0; place < 4; place++) begin
      if (go_i && normal_i[place]) words_d[64*place+:64] = chip::unanchored(words_q[64*place+:64]);
    end
    if (arrives || (go_i && pokes != 0)) begin
      for (int place = 0; place < CAPACITY; place++) begin
        if ((moving || pokes[0]) && place0 == place[BITS-1:0]) words_d[64*place+:64] = poke0;
        if (!moving && pokes[1] && place1 == place[BITS-1:0]) words_d[64*place+:64] = set[127:64];
      end
    end
  end

  always_ff @(posedge clk_i) begin
    words_q <= words_d;
    if (moving && beat_i.moves) cursor_q <= cursor_q - 1'b1;
    if (adjust_i && transfer_o.start) begin
      on_chip_q <= fills ? on_chip_q + words : on_chip_q - words;
      cursor_q  <= on_chip_q[BITS-1:0] + (fills ? words[BITS-1:0] : '0) - 1'b1;
    end else if (moves) begin
      depth_q   <= chip::stepped(depth_q, change);
      on_chip_q <= 11'(chip::stepped({14'd0, on_chip_q}, change));
    end
    if (!rst_ni) begin
      depth_q   <= '0;
      on_chip_q <= '0;
    end
  end

  assign top_o = words_q[WIDE*64-1:0];
  assign depth_o = depth_q;
  assign on_chip_o = on_chip_q;
  always_comb begin
    room_o = free < 4 ? free[2:0] : 3'd4;
    if (allowed < {22'd0, room_o}) room_o = allowed[2:0];
  end

  logic unused;
  assign unused = ^{effect_i, beat_i, place0_i, place1_i, description};
endmodule
