// The locator unit (sim/units/locator_unit.h): the hardware half of tables. Every instruction
// begins at its table, and each step reaches one cell.
module locator_unit (
    input logic clk_i,
    input logic rst_ni,

    input  logic          selected_i,
    input  logic          go_i,
    input  chip::busses_t busses_i,
    output chip::effect_t effect_o
);
  typedef enum logic [3:0] {
    STEP_TABLE,
    STEP_LOCATOR,
    STEP_ENTRY,
    STEP_HOME,
    STEP_CHAIN,
    STEP_ELSEWHERE,
    STEP_OLDER,
    STEP_NEWER,
    STEP_TABLE_AGAIN,
    STEP_ONWARD
  } step_e;

  step_e step_q, step, step_d;
  logic [31:0] tables_q;  // the next table's identity
  logic [31:0] owner_q, owner_d, hash_q, hash_d;
  chip::number_t locator_q, entry_q, older_q, newer_q, chain_q, home_q;
  chip::number_t locator_d, entry_d, older_d, newer_d, chain_d, home_d;
  logic mixed_q;  // the home is on the mixer's bus, where a take may yet replace it

  logic [7:0] opcode;
  logic granted, adds, changes, makes, owned;
  logic [191:0] body;
  logic [31:0] mixed;
  chip::word_t top0, top1, table_word, key;
  chip::number_t number, home, chain, target;
  assign opcode = busses_i.opcode;
  assign granted = busses_i.granted;
  assign body = busses_i.contents.body;
  assign mixed = busses_i.mixed;
  assign number = busses_i.number;
  assign top0 = busses_i.top0;
  assign top1 = busses_i.top1;
  assign adds = opcode == tables::OP_LOCATOR_ADD;
  assign changes = opcode >= tables::OP_LOCATOR_SWAP;
  assign makes =
      opcode == tables::OP_MAKE_TABLE || (opcode == tables::OP_CLONE_TABLE && step_q != STEP_TABLE);
  assign owned = !busses_i.contents.dead && busses_i.contents.kind == chip::CELL_LOCATOR &&
      body[chip::LOCATOR_OWNER+:32] == owner_q;
  assign home = mixed_q ? mixed[25:0] : home_q;
  assign target = adds ? locator_q : newer_q;

  // Until the home is known, `home_q` has the link in the locator's header: see STEP_LOCATOR.
  assign chain = step_q == STEP_ONWARD && mixed[25:0] == locator_q ? home_q : chain_q;

  // The table, and the hash or locator above it.
  always_comb begin
    if (adds) {table_word, key} = {busses_i.top3, busses_i.top2};
    else if (opcode == tables::OP_LOCATOR_SWAP) {table_word, key} = {busses_i.top2, top1};
    else {table_word, key} = {opcode >= tables::OP_LOCATE ? top1 : top0, top0};
  end

  // A neighbour that is not there takes no clock.
  always_comb begin
    step = step_q;
    if (step == STEP_OLDER && older_q == 0) step = STEP_NEWER;
    if (step == STEP_NEWER && (adds || newer_q == 0)) step = STEP_TABLE_AGAIN;
  end

  function automatic logic [63:0] locator_word(input logic [25:0] locator);
    locator_word = locator == 0 ? chip::NIL : chip::from_natural({6'd0, locator});
  endfunction

  logic [191:0] new_locator;
  chip::word_t element;
  assign new_locator =
      {owner_q, hash_q, 6'd0, number == home ? 26'd0 : chain_q, 6'd0, older_q, 38'd0, entry_q};
  assign element = opcode == tables::OP_LOCATOR_VALUE || changes ? body[127:64] : body[63:0];

  always_comb begin
    effect_o = '0;
    step_d = step;
    {owner_d, hash_d, locator_d, entry_d} = {owner_q, hash_q, locator_q, entry_q};
    {older_d, newer_d, chain_d, home_d} = {older_q, newer_q, chain, home};
    if (selected_i) begin
      effect_o.stall = tables::STALL_HEAP;
      effect_o.sets  = 3'b001;
      case (opcode)
        tables::OP_CLONE_TABLE: effect_o.change = makes ? 6'd0 : 6'd1;
        tables::OP_TABLE_INFO, tables::OP_TABLE_SIZE, tables::OP_LOCATOR_KEY,
        tables::OP_LOCATOR_VALUE, tables::OP_LOCATOR_HASH:
        effect_o.change = 6'd1;
        tables::OP_LOCATOR_SWAP: effect_o.change = -6'd1;
        tables::OP_LOCATOR_ADD: {effect_o.change, effect_o.sets} = {-6'd3, 3'b000};
        tables::OP_LOCATOR_REMOVE: {effect_o.change, effect_o.sets} = {-6'd1, 3'b000};
        default: ;
      endcase

      if (makes) begin
        effect_o.normalizes = {3'd0, chip::is_anchored(top0)};
        effect_o.reach = chip::take(chip::CELL_TABLE);
        effect_o.body = {tables_q, 96'd0, top0};
        effect_o.set0 = chip::pointer_to(chip::TYPE_TABLE, number);
        effect_o.done = granted && !chip::is_anchored(top0);
        effect_o.write = effect_o.done;
        effect_o.events.allocation = effect_o.done;
      end else begin
        case (step)
          STEP_TABLE:
          if (!chip::is(table_word, chip::TYPE_TABLE)) effect_o.trap = tables::TRAP_TYPE;
          else if (!granted) effect_o.reach = chip::follow(table_word);
          else if (changes && (chip::is_anchored(table_word) || busses_i.contents.count > 1)) begin
            effect_o.trap = tables::TRAP_SHARED;
          end else begin
            {owner_d, hash_d, locator_d, chain_d} =
                {body[chip::TABLE_IDENTITY+:32], key[32:1], 52'd0};
            older_d = body[chip::TABLE_NEWEST+:26];
            step_d  = STEP_LOCATOR;
            case (opcode)
              tables::OP_TABLE_SIZE: begin
                effect_o.done = 1'b1;
                effect_o.set0 = chip::from_natural(body[chip::TABLE_COUNT+:32]);
              end
              tables::OP_TABLE_INFO: begin
                effect_o.done = 1'b1;
                effect_o.set0 = chip::handed_out(element, table_word);
                effect_o.owed = {1'b0, chip::is_owed(element, table_word)};
              end
              tables::OP_CLONE_TABLE: begin
                {effect_o.moves, effect_o.set0} = {1'b1, chip::anchored(element, 16'd0)};
                effect_o.events.copy_on_write = 1'b1;
              end
              tables::OP_LOCATE, tables::OP_LOCATOR_ADD: begin
                effect_o.events.table_access = !adds;
                if (key[0]) effect_o.trap = tables::TRAP_TYPE;
                else {effect_o.mixes_home, effect_o.hash} = {1'b1, key[32:1]};
                step_d = adds ? STEP_ENTRY : STEP_HOME;
              end
              tables::OP_LOCATOR_NEWER, tables::OP_LOCATOR_OLDER: begin
                effect_o.done = top0 == chip::NIL;
                effect_o.set0 = locator_word(opcode[0] ? older_d : body[chip::TABLE_OLDEST+:26]);
              end
              default: ;
            endcase
          end

          STEP_LOCATOR:
          if (key[0] || key[63:27] != 0 || key[26:1] == 0 || key[26:1] >= busses_i.cell_limit) begin
            effect_o.trap = tables::TRAP_TYPE;
          end else if (!granted) effect_o.reach = chip::access(key[26:1]);
          else if (!owned) effect_o.trap = tables::TRAP_DANGLING;
          else begin
            {locator_d, entry_d} = {number, body[chip::LOCATOR_ENTRY+:26]};
            {older_d, newer_d} = {body[chip::LOCATOR_OLDER+:26], body[chip::LOCATOR_NEWER+:26]};
            {hash_d, chain_d} = {body[chip::LOCATOR_HASH+:32], body[chip::LOCATOR_CHAIN+:26]};
            home_d = busses_i.contents.chain;
            effect_o.hash = hash_d;
            case (opcode)
              tables::OP_LOCATOR_NEWER, tables::OP_LOCATOR_OLDER: begin
                {effect_o.done, effect_o.set0} =
                    {1'b1, locator_word(opcode[0] ? older_d : newer_d)};
              end
              tables::OP_LOCATOR_HASH:
                {effect_o.done, effect_o.set0} = {1'b1, chip::from_natural(hash_d)};
              tables::OP_LOCATE_NEXT: begin
                effect_o.mixes_home = 1'b1;
                step_d = STEP_ONWARD;
              end
              tables::OP_LOCATOR_REMOVE: begin
                {effect_o.detach, effect_o.write} = 2'b11;
                effect_o.body = {32'd0, body[159:64], 32'd0, body[31:0]};
                step_d = STEP_OLDER;
              end
              default: step_d = STEP_ENTRY;
            endcase
          end

          STEP_ENTRY:
          if (adds) begin
            effect_o.normalizes = {2'd0, chip::is_anchored(top1), chip::is_anchored(top0)};
            effect_o.reach = chip::take(chip::CELL_ENTRY);
            effect_o.body = {64'd0, top0, top1};
            effect_o.write = granted && effect_o.normalizes == 0;
            effect_o.events.allocation = effect_o.write;
            entry_d = number;
            if (effect_o.write) step_d = STEP_HOME;
          end else begin
            effect_o.normalizes = {3'd0, changes && chip::is_anchored(top0)};
            effect_o.reach = chip::access(entry_q);
            effect_o.body = {body[191:128], top0, body[63:0]};
            effect_o.done = granted && effect_o.normalizes == 0;
            effect_o.write = effect_o.done && changes;
            effect_o.set0 = changes ? element : chip::handed_out(element, table_word);
            effect_o.owed = {1'b0, effect_o.done && !changes && chip::is_owed(element, table_word)};
          end

          STEP_HOME, STEP_CHAIN, STEP_ONWARD:
          if (!adds) begin  // a search
            effect_o.set0 = chip::NIL;
            if (step == STEP_ONWARD && chain == 0) effect_o.done = 1'b1;
            else if (!granted) begin
              effect_o.reach = chip::access(step == STEP_HOME ? home : chain);
              if (step == STEP_ONWARD) step_d = STEP_CHAIN;
            end else begin
              effect_o.events.table_probe = 1'b1;
              chain_d = step == STEP_HOME ? busses_i.contents.chain : body[chip::LOCATOR_CHAIN+:26];
              step_d = STEP_CHAIN;
              effect_o.done = chain_d == 0;
              if (owned && body[chip::LOCATOR_HASH+:32] == hash_q) begin
                {effect_o.done, effect_o.set0} = {1'b1, chip::from_natural({6'd0, number})};
              end
            end
          end else if (!granted)
            effect_o.reach = step == STEP_HOME ? chip::claim(home) : chip::access(home);
          else if (step == STEP_CHAIN) begin  // the new locator goes first in its home's chain
            {effect_o.header, effect_o.link} = {chip::HEADER_CHAIN, locator_q};
            chain_d = busses_i.contents.chain;
            step_d  = chain_d != 0 ? STEP_ELSEWHERE : STEP_OLDER;
          end else if (busses_i.claimed) begin
            {effect_o.write, effect_o.body} = {1'b1, new_locator};
            locator_d = number;
            step_d = STEP_OLDER;
          end else step_d = STEP_ELSEWHERE;

          STEP_ELSEWHERE:
          if (!granted)
            effect_o.reach =
                locator_q != 0 ? chip::access(locator_q) : chip::take(chip::CELL_LOCATOR);
          else begin
            {effect_o.write, effect_o.body} = {1'b1, new_locator};
            locator_d = number;
            step_d = locator_q != 0 || number == home ? STEP_OLDER : STEP_CHAIN;
          end

          STEP_OLDER: begin
            effect_o.reach = chip::access(older_q);
            {effect_o.write, effect_o.body} = {granted, body[191:64], 6'd0, target, body[31:0]};
            if (granted) step_d = STEP_NEWER;
          end

          STEP_NEWER: begin
            effect_o.reach = chip::access(newer_q);
            {effect_o.write, effect_o.body} = {granted, body[191:96], 6'd0, older_q, body[63:0]};
            if (granted) step_d = STEP_TABLE_AGAIN;
          end

          default: begin
            effect_o.reach = chip::access(chip::number_of(table_word));
            {effect_o.done, effect_o.write} = {2{granted}};
            effect_o.body = {
              body[chip::TABLE_IDENTITY+:32],
              adds ? body[chip::TABLE_COUNT+:32] + 32'd1 : body[chip::TABLE_COUNT+:32] - 32'd1,
              6'd0, adds ? locator_q : newer_q == 0 ? older_q : body[chip::TABLE_NEWEST+:26],
              6'd0, older_q == 0 ? target : body[chip::TABLE_OLDEST+:26],
              body[63:0]
            };
            effect_o.kill0 = {granted && !adds, 3'd7, locator_q};
          end
        endcase
      end
      if (effect_o.done) begin
        effect_o.moves = 1'b1;
        step_d = STEP_TABLE;
      end
    end
  end

  always_ff @(posedge clk_i) begin
    if (selected_i && go_i) begin
      {owner_q, hash_q, locator_q, entry_q} <= {owner_d, hash_d, locator_d, entry_d};
      {older_q, newer_q, chain_q, home_q} <= {older_d, newer_d, chain_d, home_d};
      step_q  <= step_d;
      mixed_q <= effect_o.mixes_home;
      if (makes && effect_o.done) tables_q <= &tables_q ? 32'd1 : tables_q + 32'd1;
    end
    if (!rst_ni) begin
      step_q   <= STEP_TABLE;
      tables_q <= 32'd1;
    end
  end

  logic unused;
  assign unused = ^{busses_i, mixed};
endmodule
