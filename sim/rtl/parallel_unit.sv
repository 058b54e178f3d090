// The parallel unit (sim/units/parallel_unit.h): sixteen latches, and LANES lanes that work through
// them in rounds. Pairs and latches are numbered from the top of the stack, and an FFT's words from
// its first real part.
module parallel_unit #(
    parameter int WIDTH = 16,
    parameter int LANES = 4
) (
    input logic clk_i,
    input logic rst_ni,

    input  logic          selected_i,
    input  logic          go_i,
    input  chip::busses_t busses_i,
    output chip::effect_t effect_o,

    input  logic [WIDTH*64-1:0] top_i,
    output logic [WIDTH-1:0]    sets_o,
    output logic [WIDTH*64-1:0] words_o
);
  localparam int AT_ONCE = WIDTH < 16 ? WIDTH : 16;
  localparam logic [31:0] HALF_ROOT_TWO = 32'h3f35_04f3;

  typedef enum logic [1:0] {
    STEP_LATCH,
    STEP_COMPUTE,
    STEP_RESULTS,
    STEP_COUNT
  } step_e;

  // An FFT's layers. `fft4` has only the first two after the conversion.
  typedef enum logic [2:0] {
    LAYER_CONVERT,
    LAYER_FIRST,
    LAYER_SECOND,
    LAYER_TWIDDLE,
    LAYER_SCALE,
    LAYER_THIRD
  } layer_e;

  step_e step_q;
  logic [6:0] instruction_q;  // so that the lanes need not wait for it to be decoded
  logic [2:0] layer_q;  // a layer_e
  logic [1023:0] latches_q, latches_d;
  logic [511:0] values_q;  // the layer's operands
  logic [511:0] results_q, results_d;  // sixteen floats, or the results of eight pairs
  logic [4:0] moved_q;  // words latched, or pushed
  logic [3:0] first_q;  // the operation that lane 0 has in this round
  logic [4:0] outcome_q, outcome_d;

  logic [7:0] opcode;
  logic butterfly, eight, adds, computing;
  logic [4:0] wanted, count;
  chip::word_t operand;
  assign opcode = busses_i.opcode;
  assign operand = busses_i.operand;
  assign wanted = !opcode[1] ? {operand[3:0], 1'b0} : opcode[0] ? 5'd16 : 5'd8;
  assign {butterfly, eight, count} = instruction_q;
  assign adds = !eight;
  assign computing = step_q == STEP_COMPUTE;

  function automatic logic is_small(input logic [63:0] word);
    is_small = chip::is_integer(word) || chip::is(word, chip::TYPE_FLOAT);
  endfunction

  // Which two values make word `word` of a layer, and whether the second is subtracted. A number
  // that is `turned` by a quarter has its parts exchanged, and its new imaginary part negated.
  function automatic logic [8:0] wiring(input logic [2:0] layer, input logic points8,
      input logic [3:0] word);
    logic [2:0] point, x, y;
    logic turned, minus;
    point = word[3:1];
    case (layer)
      LAYER_FIRST:
      if (points8) {x, y, turned, minus} = {1'b0, point[1:0], 1'b1, point[1:0], 1'b0, point[2]};
      else {x, y, turned, minus} = {2'b00, point[0], 2'b01, point[0], 1'b0, point[1]};
      LAYER_SECOND:
      if (points8)
        {x, y, turned, minus} =
            {point[0], 1'b0, point[2], point[0], 1'b1, point[2], point[0], point[1]};
      else {x, y, turned, minus} = {1'b0, point[0], 2'b00, point[0], 1'b1, point[0], point[1]};
      LAYER_THIRD: {x, y, turned, minus} = {1'b0, point[1:0], 1'b1, point[1:0], point[1], point[2]};
      default: {x, y, turned, minus} = {{2{1'b1, point[0], 1'b1}}, 2'b10};  // points 5 and 7
    endcase
    wiring = {x, word[0], y, word[0] != turned, minus != (turned && word[0])};
  endfunction

  logic twiddles, last_round, last_layer, round_ends;
  logic [4:0] operations;
  assign twiddles = layer_q == LAYER_TWIDDLE || layer_q == LAYER_SCALE;
  assign operations = !butterfly ? count >> 1 : twiddles ? 5'd4 : count;
  assign last_round = {1'b0, first_q} + LANES[4:0] >= operations;
  assign last_layer = !butterfly || layer_q == (eight ? LAYER_THIRD : LAYER_SECOND);

  logic [LANES-1:0] ready;
  logic [LANES*64-1:0] results;
  logic [LANES*5-1:0] outcomes;
  for (genvar i = 0; i < LANES; i++) begin : g_lanes
    logic [3:0] number, place;
    logic [8:0] wires;
    logic used, numeric, both_small, quick, lane_ready;
    logic [2:0] operation;
    logic [4:0] lane_outcome, outcome;
    logic [1:0] unused_order;
    chip::word_t pair_a, pair_b, a, b, sum, lane_result;
    assign number = first_q & ~(LANES[3:0] - 4'd1) | i[3:0];
    assign used = computing && {1'b0, number} < operations;
    assign place = {eight && !number[3], ~number[2:0]};
    assign {pair_a, pair_b} = latches_q[number[2:0]*128+:128];
    always_comb begin
      {wires, a, b} = {9'd0, pair_a, pair_b};
      operation = adds ? numbers::LANE_ADD : numbers::LANE_MULTIPLY;
      if (computing && butterfly) begin
        wires = wiring(layer_q, eight, number);
        operation = layer_q == LAYER_SCALE ? numbers::LANE_MULTIPLY : numbers::LANE_ADD;
        a = chip::immediate(chip::TYPE_FLOAT, values_q[wires[8:5]*32+:32]);
        b = chip::immediate(chip::TYPE_FLOAT,
            layer_q == LAYER_SCALE ? HALF_ROOT_TWO : values_q[wires[4:1]*32+:32]);
        if (layer_q == LAYER_CONVERT)
          {operation, a} = {numbers::LANE_CONVERT, latches_q[place*64+:64]};
      end
    end

    // Integers are added, and other operands refused, without the lane.
    assign numeric = (is_small(pair_a) || chip::is(pair_a, chip::TYPE_BIGNUM)) &&
        (is_small(pair_b) || chip::is(pair_b, chip::TYPE_BIGNUM));
    assign both_small = is_small(pair_a) && is_small(pair_b);
    assign quick = !butterfly && (!both_small || (adds && !pair_a[0] && !pair_b[0]));
    assign sum = pair_a + pair_b;
    always_comb begin
      if (!used) outcome = tables::TRAP_NONE;
      else if (!quick) outcome = lane_outcome;
      else if (!numeric) outcome = tables::TRAP_TYPE;
      else if (!both_small || (pair_a[63] == pair_b[63] && sum[63] != pair_a[63]))
        outcome = numbers::ASSIST;
      else outcome = tables::TRAP_NONE;
    end

    lane u_lane (
        .clk_i,
        .works_i(used && !quick),
        .go_i,
        .clear_i(round_ends),
        .operation_i(operation),
        .negates_i(wires[0]),
        .a_i(a),
        .b_i(b),
        .ready_o(lane_ready),
        .result_o(lane_result),
        .outcome_o(lane_outcome),
        .order_o(unused_order)
    );
    assign ready[i] = !used || quick || lane_ready;
    assign results[64*i+:64] = quick ? sum : lane_result;
    assign outcomes[5*i+:5] = outcome;
  end
  assign round_ends = &ready;

  // What a round leaves. Of pairs that fail, the deepest says how.
  always_comb begin
    {results_d, outcome_d} = {results_q, outcome_q};
    if (computing) begin
      for (int i = 0; i < LANES; i++) begin
        if (outcomes[5*i+:5] != tables::TRAP_NONE &&
            !(butterfly && outcome_q != tables::TRAP_NONE)) begin
          outcome_d = outcomes[5*i+:5];
        end
      end
      for (int n = 0; n < 16; n++) begin
        if (first_q == 4'(n - n % LANES)) begin
          if (!butterfly) begin
            if (n < 8) results_d[64*(n%8)+:64] = results[64*(n%LANES)+:64];
          end else if (!twiddles) results_d[32*n+:32] = results[64*(n%LANES)+32+:32];
          else if (n < 4) results_d[32*(10+n%2+4*(n/2%2))+:32] = results[64*(n%LANES)+32+:32];
        end
      end
    end
  end

  // Words on their way in.
  logic [4:0] total, batch;
  logic [511:0] payloads;
  logic has_integer, has_other, failed, last_batch;
  assign failed = outcome_q != tables::TRAP_NONE;
  assign total = step_q == STEP_LATCH ? wanted : !butterfly && !failed ? count >> 1 : count;
  assign batch = moved_q != 0 ? 5'd1 : total < AT_ONCE[4:0] ? total : AT_ONCE[4:0];
  assign last_batch = moved_q + batch == total;
  always_comb begin
    {latches_d, payloads, has_integer, has_other} = {latches_q, 514'd0};
    if (selected_i && step_q == STEP_LATCH) begin
      for (int place = 0; place < 16; place++) begin
        if (place < AT_ONCE) begin
          if (moved_q == 0) latches_d[64*place+:64] = top_i[64*(place%AT_ONCE)+:64];
        end else if (moved_q == place[4:0]) latches_d[64*place+:64] = top_i[63:0];
        has_integer |= (opcode[0] || place < 8) && !latches_d[64*place];
        has_other |= (opcode[0] || place < 8) && !is_small(latches_d[64*place+:64]);
      end
      for (int word = 0; word < 16; word++) begin
        payloads[32*word+:32] =
            opcode[0] ? latches_d[64*(15-word)+32+:32] : latches_d[64*(7-word%8)+32+:32];
      end
    end
  end

  // And out: the operands again, if the instruction has failed.
  logic [1023:0] answers;
  logic [3:0] lowest;
  assign lowest = AT_ONCE == 16 ? 4'd0 : total[3:0] - moved_q[3:0] - batch[3:0];
  always_comb begin
    {answers, sets_o, words_o} = '0;
    if (step_q == STEP_RESULTS) begin
      for (int place = 0; place < 16; place++) begin
        if (!butterfly) answers[64*place+:64] = results_q[64*(place%8)+:64];
        else begin
          answers[64*place+:64] = chip::immediate(
              chip::TYPE_FLOAT,
              eight ? results_q[32*(15-place)+:32] : results_q[32*(7-place%8)+:32]);
        end
      end
      if (failed) answers = latches_q;
      answers = answers >> lowest * 64;
      for (int place = 0; place < AT_ONCE; place++) begin
        {sets_o[place], words_o[64*place+:64]} = {place[4:0] < batch, answers[64*place+:64]};
      end
    end
  end

  always_comb begin
    effect_o = '0;
    if (selected_i) begin
      effect_o.stall = last_batch || step_q == STEP_COMPUTE || step_q == STEP_COUNT ?
          tables::STALL_ALU : tables::STALL_PERMUTE;
      case (step_q)
        STEP_LATCH: begin
          effect_o.change = -{1'b0, batch};
          {effect_o.fill, effect_o.moves} = busses_i.on_chip == 0 ? 2'b10 : 2'b01;
        end
        STEP_COMPUTE: ;
        STEP_RESULTS: begin
          effect_o.change = {1'b0, batch};
          {effect_o.spill, effect_o.moves} = busses_i.room == 0 ? 2'b10 : 2'b01;
          if (effect_o.moves && last_batch && outcome_q != numbers::ASSIST)
            {effect_o.done, effect_o.trap} = {!failed, outcome_q};
        end
        default: begin
          {effect_o.change, effect_o.sets, effect_o.set0} = {6'd1, 3'b001, 59'd0, count};
          {effect_o.spill, effect_o.moves, effect_o.assist} = busses_i.room == 0 ? 3'b100 : 3'b011;
        end
      endcase
    end
  end

  always_ff @(posedge clk_i) begin
    if (selected_i && go_i) begin
      if (effect_o.moves) moved_q <= last_batch || step_q == STEP_COUNT ? 5'd0 : moved_q + batch;
      case (step_q)
        STEP_LATCH:
        if (effect_o.moves) begin
          {instruction_q, latches_q, values_q, first_q} <=
              {opcode[1:0], wanted, latches_d, payloads, 4'd0};
          layer_q   <= has_integer ? LAYER_CONVERT : LAYER_FIRST;
          outcome_q <= opcode[1] && has_other ? tables::TRAP_TYPE : tables::TRAP_NONE;
          if (last_batch) step_q <= STEP_COMPUTE;
        end
        STEP_COMPUTE:
        if (round_ends) begin
          {results_q, outcome_q} <= {results_d, outcome_d};
          first_q <= last_round ? 4'd0 : first_q + LANES[3:0];
          if (last_round) {values_q, layer_q} <= {results_d, layer_q + 3'd1};
          if (last_round && last_layer) step_q <= STEP_RESULTS;
        end
        STEP_RESULTS:
          if (effect_o.moves && last_batch) step_q <= effect_o.done ? STEP_LATCH : STEP_COUNT;
        default: if (effect_o.moves) step_q <= STEP_LATCH;
      endcase
    end
    if (!rst_ni) begin
      step_q  <= STEP_LATCH;
      moved_q <= 5'd0;
    end
  end

  logic unused;
  assign unused = ^{busses_i, operand, opcode, top_i};
endmodule
